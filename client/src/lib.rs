//! A typed client for the lcdd display daemon.
