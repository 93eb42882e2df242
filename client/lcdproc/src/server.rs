//! The main loop. It owns the state, and hands each event to it in turn.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::future::pending;
use std::time::Instant;

use lcdd_client::InputEvent;
use tokio::net::TcpStream;
use tokio::sync::{mpsc, watch};

use crate::draw::{Picture, lay_out};
use crate::net::{Listener, connection};
use crate::output;
use crate::state::{Bridge, ClientId, Message};

/// Few, so that a client that floods waits in its socket and not in front of the others.
const WAITING_EVENTS: usize = 2;

struct Server {
    state: Bridge,
    connections: BTreeMap<ClientId, mpsc::UnboundedSender<Message>>,
    events: mpsc::Sender<connection::Event>,
    pictures: watch::Sender<Option<Picture>>,
}

enum Event {
    Accepted(TcpStream),
    Connection(connection::Event),
    Output(output::Event),
    Timer,
}

pub async fn run(
    listener: Listener,
    pictures: watch::Sender<Option<Picture>>,
    mut from_output: mpsc::UnboundedReceiver<output::Event>,
) -> Infallible {
    // The greeting names the size of the display, so until that is known clients wait.
    let Some(output::Event::Opened(geometry)) = from_output.recv().await else {
        return pending().await;
    };
    let (events, mut from_connections) = mpsc::channel(WAITING_EVENTS);
    let mut server = Server {
        state: Bridge::new(geometry, Instant::now()),
        connections: BTreeMap::new(),
        events,
        pictures,
    };
    let mut deadline = None;
    loop {
        let event = tokio::select! {
            stream = listener.accept() => Event::Accepted(stream),
            Some(event) = from_connections.recv() => Event::Connection(event),
            Some(event) = from_output.recv() => Event::Output(event),
            () = sleep_until(deadline) => Event::Timer,
        };
        let now = Instant::now();
        server.state.advance(now);
        server.handle(event);
        deadline = server.draw(now);
        server.send_messages();
        // Let the picture leave before more work is taken on.
        tokio::task::yield_now().await;
    }
}

impl Server {
    fn handle(&mut self, event: Event) {
        let state = &mut self.state;
        match event {
            Event::Accepted(stream) => self.accept(stream),
            Event::Connection(connection::Event::Lines(id, lines)) => state.receive(id, &lines),
            Event::Connection(connection::Event::Closed(id)) => state.disconnect(id),
            Event::Output(output::Event::Opened(geometry)) => state.geometry = geometry,
            Event::Output(output::Event::Input(input)) => match input {
                InputEvent::Button { name, pressed } if pressed => state.press_button(&name),
                InputEvent::Knob { steps } => state.turn_knob(steps),
                _ => {}
            },
            Event::Timer => {}
        }
    }

    fn accept(&mut self, stream: TcpStream) {
        let Some(id) = self.state.connect() else {
            return connection::refuse(stream);
        };
        let (sender, messages) = mpsc::unbounded_channel();
        self.connections.insert(id, sender);
        tokio::spawn(connection::serve(id, stream, self.events.clone(), messages));
    }

    /// Passes on the picture if it has changed, and returns when it next changes by itself.
    fn draw(&mut self, now: Instant) -> Option<Instant> {
        let showing = self.state.showing();
        let (picture, wait) = showing
            .map(|screen| lay_out(screen, self.state.geometry))
            .unzip();
        if *self.pictures.borrow() != picture {
            self.pictures.send_replace(picture);
        }
        let next_step = wait.flatten().map(|wait| now + wait);
        next_step.into_iter().chain(self.state.deadline()).min()
    }

    /// Also hangs up on the clients that have gone.
    fn send_messages(&mut self) {
        self.connections.retain(|&id, connection| {
            for message in self.state.take_messages(id) {
                connection.send(message).ok();
            }
            let stays = self.state.is_connected(id);
            if !stays {
                self.state.disconnect(id);
            }
            stays
        });
    }
}

async fn sleep_until(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => tokio::time::sleep_until(deadline.into()).await,
        None => pending().await,
    }
}
