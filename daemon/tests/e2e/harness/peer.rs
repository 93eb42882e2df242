//! A plain D-Bus client that shares nothing with lcdd's own.

use std::collections::HashMap;
use std::fmt::Debug;
use std::rc::Rc;
use std::time::Duration;

use futures_util::StreamExt;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::runtime::Runtime;
use zbus::message::Flags;
use zbus::{
    Connection, DBusError, DynamicType, Message, MessageStream, OwnedObjectPath, OwnedVariant,
    Type, Variant,
};

/// Only a broken test waits this long.
pub const TIMEOUT: Duration = Duration::from_secs(60);

const SERVICE: &str = "org.lcdd.Lcd1";

pub type Options<'a> = HashMap<&'a str, Variant<'a>>;

pub fn options<'a, const N: usize>(entries: [(&'a str, Variant<'a>); N]) -> Options<'a> {
    entries.into()
}

/// An error reply, with only the last part of its name.
#[derive(Debug, PartialEq)]
pub struct Refusal {
    pub name: String,
    pub message: String,
}

impl Refusal {
    fn new(name: &str, message: Option<&str>) -> Self {
        Self {
            name: name.rsplit('.').next().unwrap().to_owned(),
            message: message.unwrap_or_default().to_owned(),
        }
    }
}

#[derive(Clone, PartialEq)]
pub struct Picture {
    pub width: i32,
    pub height: i32,
    pub pixels: Vec<u8>,
}

/// As text art, so that a failed comparison can be read.
impl Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.pixels.chunks(self.width as usize).try_for_each(|row| {
            let shade = |&pixel: &u8| char::from_digit(u32::from(pixel % 16), 16).unwrap();
            write!(f, "\n{}", row.iter().map(shade).collect::<String>())
        })
    }
}

#[derive(Clone)]
pub struct Peer {
    connection: Connection,
    runtime: Rc<Runtime>,
    address: String,
}

impl Peer {
    pub fn connect(address: &str) -> Self {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()
            .unwrap();
        let connecting = zbus::connection::Builder::address(address)
            .method_timeout(TIMEOUT)
            .build();
        Self {
            connection: runtime.block_on(connecting).unwrap(),
            runtime: Rc::new(runtime),
            address: address.to_owned(),
        }
    }

    pub fn object(&self, path: &str) -> Object {
        Object {
            peer: self.clone(),
            path: path.to_owned(),
        }
    }

    pub fn manager(&self) -> Object {
        self.object("/org/lcdd/Lcd1")
    }

    pub fn display(&self, name: &str) -> Object {
        self.object(&format!("/org/lcdd/Lcd1/displays/{name}"))
    }

    /// Subscribes to every signal, on a connection of its own.
    pub fn signals(&self) -> impl Iterator<Item = Message> + use<> {
        self.signals_within(TIMEOUT)
    }

    fn signals_within(&self, patience: Duration) -> impl Iterator<Item = Message> + use<> {
        let listener = Self::connect(&self.address);
        let subscribing =
            MessageStream::for_match_rule("type='signal'", &listener.connection, None);
        let mut stream = listener.runtime.block_on(subscribing).unwrap();
        std::iter::from_fn(move || {
            let next = listener
                .runtime
                .block_on(async { tokio::time::timeout(patience, stream.next()).await });
            next.ok()??.ok()
        })
    }

    /// Tries `is_done` now, after each signal, and in between, since a screen changes without one.
    #[track_caller]
    pub fn wait_until(&self, what: &str, mut is_done: impl FnMut() -> bool) {
        let mut signals = self.signals_within(Duration::from_millis(25));
        let start = std::time::Instant::now();
        while !is_done() {
            assert!(start.elapsed() < TIMEOUT, "waited in vain until {what}");
            signals.next();
        }
    }

    pub fn wait_for_no_daemon(&self) {
        self.wait_for_no_owner(SERVICE);
    }

    fn wait_for_no_owner(&self, name: &str) {
        self.wait_until("the name is free", || {
            let bus = "org.freedesktop.DBus";
            let asking =
                self.connection
                    .call_method(Some(bus), "/", Some(bus), "NameHasOwner", &name);
            !self
                .runtime
                .block_on(asking)
                .unwrap()
                .body()
                .deserialize::<bool>()
                .unwrap()
        });
    }

    /// Leaves the bus at once, as a killed program does. Returns when the bus has passed on all that
    /// was sent.
    pub fn hang_up(self) {
        let name = self.connection.unique_name().unwrap().to_string();
        self.runtime
            .block_on(self.connection.clone().close())
            .unwrap();
        Self::connect(&self.address).wait_for_no_owner(&name);
    }
}

#[derive(Clone)]
pub struct Object {
    pub peer: Peer,
    pub path: String,
}

/// `Canvas.Clear` or `Properties.Get`, as an interface and a member.
fn split(method: &str) -> (String, &str) {
    let (interface, member) = method.split_once('.').unwrap();
    let is_standard =
        ["Properties", "Introspectable", "ObjectManager", "Peer"].contains(&interface);
    (
        format!(
            "{}.{interface}",
            if is_standard {
                "org.freedesktop.DBus"
            } else {
                SERVICE
            }
        ),
        member,
    )
}

impl Object {
    pub fn try_call(
        &self,
        method: &str,
        body: &(impl Serialize + DynamicType),
    ) -> Result<Message, Refusal> {
        let (
            (interface, member),
            Peer {
                connection,
                runtime,
                ..
            },
        ) = (split(method), &self.peer);
        match runtime.block_on(connection.call_method(
            Some(SERVICE),
            self.path.as_str(),
            Some(interface),
            member,
            body,
        )) {
            Ok(reply) => Ok(reply),
            Err(zbus::Error::MethodError(name, message, _)) => {
                Err(Refusal::new(&name, message.as_deref()))
            }
            Err(zbus::Error::FDO(error)) => Err(Refusal::new(&error.name(), error.description())),
            Err(error) => panic!("{method}: {error}"),
        }
    }

    #[track_caller]
    pub fn call(&self, method: &str, body: &(impl Serialize + DynamicType)) {
        self.try_call(method, body).unwrap();
    }

    #[track_caller]
    pub fn ask<T: DeserializeOwned + Type>(
        &self,
        method: &str,
        body: &(impl Serialize + DynamicType),
    ) -> T {
        self.try_call(method, body)
            .unwrap()
            .body()
            .deserialize()
            .unwrap()
    }

    /// Asserts that the call fails with the error `name`, and returns the message.
    #[track_caller]
    pub fn refused(
        &self,
        name: &str,
        method: &str,
        body: &(impl Serialize + DynamicType),
    ) -> String {
        let refusal = self.try_call(method, body).expect_err(method);
        assert_eq!(refusal.name, name, "{}", refusal.message);
        refusal.message
    }

    /// Whether any reply comes within a second.
    pub fn answers_soon(&self, method: &str, body: &(impl Serialize + DynamicType)) -> bool {
        let ((interface, member), path) = (split(method), self.path.as_str());
        let connection = &self.peer.connection;
        let call = connection.call_method(Some(SERVICE), path, Some(interface), member, body);
        let limited = async { tokio::time::timeout(Duration::from_secs(1), call).await };
        self.peer.runtime.block_on(limited).is_ok()
    }

    /// Sends a call and waits for no reply.
    pub fn send(&self, method: &str, body: &(impl Serialize + DynamicType)) {
        self.post(method, Flags::NO_REPLY_EXPECTED, body);
    }

    /// Sends a call, and returns what waits for its reply.
    pub fn begin<T: DeserializeOwned + Type, B: Serialize + DynamicType>(
        &self,
        method: &str,
        body: &B,
    ) -> impl FnOnce() -> Result<T, Refusal> + use<T, B> {
        let mut messages = MessageStream::from(&self.peer.connection);
        let call = self.post(method, Flags::NO_AUTO_START, body);
        let runtime = self.peer.runtime.clone();
        move || loop {
            let next = async { tokio::time::timeout(TIMEOUT, messages.next()).await };
            let message = runtime.block_on(next).unwrap().unwrap().unwrap();
            let header = message.header();
            if header.reply_serial() == Some(call.primary_header().serial_num()) {
                return match header.error_name() {
                    Some(name) => Err(Refusal::new(name, None)),
                    None => Ok(message.body().deserialize().unwrap()),
                };
            }
        }
    }

    fn post(&self, method: &str, flags: Flags, body: &(impl Serialize + DynamicType)) -> Message {
        let (interface, member) = split(method);
        let call = Message::method_call(self.path.as_str(), member)
            .destination(SERVICE)
            .interface(interface);
        let call = call.with_flags(flags).build(body).unwrap();
        let sending = self.peer.connection.send(&call);
        self.peer.runtime.block_on(sending).unwrap();
        call
    }

    /// The values that its property `name` is announced to have from now on.
    pub fn changes<T>(&self, name: &'static str) -> impl Iterator<Item = T> + use<T>
    where
        T: TryFrom<OwnedVariant, Error: Debug>,
    {
        let path = self.path.clone();
        self.peer.signals().filter_map(move |signal| {
            (signal.header().path()?.as_str() == path).then_some(())?;
            let (_, mut changed, _): (String, HashMap<String, OwnedVariant>, Vec<String>) =
                signal.body().deserialize().ok()?;
            Some(changed.remove(name)?.try_into().unwrap())
        })
    }

    /// The interface that this object's properties are on.
    pub fn interface(&self) -> String {
        let name = ["layer", "display"]
            .into_iter()
            .position(|kind| self.path.contains(&format!("/{kind}s/")));
        format!(
            "{SERVICE}.{}",
            name.map_or("Manager", |index| ["Layer", "Display"][index])
        )
    }

    #[track_caller]
    pub fn get<T: TryFrom<OwnedVariant, Error: Debug>>(&self, name: &str) -> T {
        self.ask::<OwnedVariant>("Properties.Get", &(self.interface(), name))
            .try_into()
            .unwrap()
    }

    pub fn try_set<'a>(&self, name: &str, value: impl Into<Variant<'a>>) -> Result<(), Refusal> {
        self.try_call("Properties.Set", &(self.interface(), name, value.into()))
            .map(drop)
    }

    #[track_caller]
    pub fn set<'a>(&self, name: &str, value: impl Into<Variant<'a>>) {
        self.try_set(name, value).unwrap();
    }

    #[track_caller]
    pub fn show_text(&self, text: &str) {
        self.call("Canvas.ShowText", &(text, options([])));
    }

    #[track_caller]
    pub fn flush(&self) {
        self.call("Canvas.Flush", &());
    }

    #[track_caller]
    pub fn create_layer(&self, options: Options) -> Object {
        self.peer
            .object(&self.ask::<OwnedObjectPath>("Display.CreateLayer", &options))
    }

    /// Brightness as the viewer sees it, once all that was drawn is there.
    #[track_caller]
    pub fn snapshot(&self) -> Picture {
        self.flush();
        let (width, height, pixels) = self.ask("Display.Snapshot", &());
        Picture {
            width,
            height,
            pixels,
        }
    }

    /// The levels on the emulated screen at this instant, in the module's own orientation.
    #[track_caller]
    pub fn screen(&self) -> Picture {
        let (width, height, pixels) = self.ask("Emulator.Glass", &());
        Picture {
            width,
            height,
            pixels,
        }
    }

    /// The rows without their trailing blanks, once all that was drawn is there.
    #[track_caller]
    pub fn rows(&self) -> Vec<String> {
        self.flush();
        let rows: Vec<String> = self.ask("Display.ReadText", &());
        rows.iter().map(|row| row.trim_end().to_owned()).collect()
    }

    #[track_caller]
    pub fn report<T: TryFrom<OwnedVariant, Error: Debug>>(&self, key: &str) -> T {
        let mut report: HashMap<String, OwnedVariant> = self.ask("Emulator.Report", &());
        report.remove(key).expect(key).try_into().unwrap()
    }

    #[track_caller]
    pub fn inject(&self, fault: &str, value: i32) {
        self.call("Emulator.Inject", &(fault, value));
    }

    /// Presses a button and lets it go.
    #[track_caller]
    pub fn click(&self, button: &str) {
        self.call("Emulator.Press", &button);
        self.call("Emulator.Release", &button);
    }

    #[track_caller]
    pub fn turn(&self, steps: i32) {
        self.call("Emulator.Turn", &steps);
    }

    #[track_caller]
    pub fn wait_for_state(&self, state: &str) {
        self.peer
            .wait_until(state, || self.get::<String>("State") == state);
    }
}
