//! Puts Hello on the first display.

use lcdd_client::{TextOptions, blocking::Client};

fn main() -> lcdd_client::Result<()> {
    let display = Client::system()?.first_display()?;
    display.show_text("Hello", &TextOptions::new())?;
    display.flush()
}
