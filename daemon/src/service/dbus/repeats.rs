//! The replies to recent calls that must not happen twice.
//!
//! When the daemon moves to a new connection, a client cannot tell whether its call or only the
//! reply was lost. It sends the call again with the same serial number, and gets the same reply.

use std::collections::VecDeque;
use std::num::NonZeroU32;

use zbus::Message;

use super::call::Call;

/// Any other method leaves things as they are when it is called again.
const ONCE_ONLY: &[&str] = &[
    "Close",
    "CloseLayer",
    "CreateLayer",
    "Inject",
    "NextPage",
    "Notify",
    "Press",
    "Release",
    "Turn",
];
/// The system bus lets one program have 128 calls under way.
const REMEMBERED: usize = 512;

/// Each reply with the serial number and the sender of its call, newest first.
#[derive(Default)]
pub struct Repeats(VecDeque<(NonZeroU32, String, Message)>);

impl Repeats {
    pub fn earlier_reply(&self, call: &Call) -> Option<Message> {
        ONCE_ONLY.contains(&call.member.as_str()).then_some(())?;
        let key = (call.serial(), call.sender.as_str());
        let mut known = self.0.iter();
        let (.., reply) = known.find(|(serial, sender, _)| (*serial, sender.as_str()) == key)?;
        Some(reply.clone())
    }

    pub fn remember(&mut self, call: &Call, reply: &Message) {
        if ONCE_ONLY.contains(&call.member.as_str()) {
            self.0.truncate(REMEMBERED - 1);
            self.0
                .push_front((call.serial(), call.sender.clone(), reply.clone()));
        }
    }
}
