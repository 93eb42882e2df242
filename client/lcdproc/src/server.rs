//! The main loop. It owns the state, and hands each event to it in turn.

use std::convert::Infallible;
use std::future::pending;
use std::time::Instant;

use lcdd_client::InputEvent;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{mpsc, watch};

use crate::draw::{Picture, lay_out};
use crate::net::{self, connection};
use crate::parser::Line;
use crate::state::{Bridge, ClientId};
use crate::units::Geometry;

/// Few, so that a client that floods waits in its socket and not in front of the others.
const WAITING_EVENTS: usize = 2;

pub enum Event {
    Accepted(TcpStream),
    Lines(ClientId, Vec<Line>),
    Closed(ClientId),
    /// The display has been found, or found again.
    Opened(Geometry),
    Input(InputEvent),
}

pub async fn run(
    listeners: Vec<TcpListener>,
    pictures: watch::Sender<Option<Picture>>,
    mut from_output: mpsc::UnboundedReceiver<Event>,
) -> Infallible {
    // The greeting names the size of the display, so until that is known clients wait.
    let Some(Event::Opened(geometry)) = from_output.recv().await else {
        return pending().await;
    };
    let (events, mut from_net) = mpsc::channel(WAITING_EVENTS);
    for listener in listeners {
        tokio::spawn(net::accept(listener, events.clone()));
    }
    let mut state = Bridge::new(geometry, Instant::now());
    let mut deadline = None;
    loop {
        let event = tokio::select! {
            event = from_net.recv() => event,
            Some(event) = from_output.recv() => Some(event),
            () = sleep_until(deadline) => None,
        };
        let now = Instant::now();
        state.advance(now);
        if let Some(event) = event {
            handle(&mut state, event, &events);
        }
        let showing = state.showing();
        let (picture, wait) = showing.map(|it| lay_out(it, state.geometry)).unzip();
        if *pictures.borrow() != picture {
            pictures.send_replace(picture);
        }
        let next_step = wait.flatten().map(|wait| now + wait);
        deadline = next_step.into_iter().chain(state.deadline()).min();
        // Let the picture leave before more work is taken on.
        tokio::task::yield_now().await;
    }
}

fn handle(state: &mut Bridge, event: Event, events: &mpsc::Sender<Event>) {
    match event {
        Event::Accepted(stream) => match state.connect() {
            Some((id, messages)) => {
                tokio::spawn(connection::serve(id, stream, events.clone(), messages));
            }
            None => connection::refuse(stream),
        },
        Event::Lines(id, lines) => state.receive(id, &lines),
        Event::Closed(id) => state.disconnect(id),
        Event::Opened(geometry) => state.geometry = geometry,
        Event::Input(InputEvent::Button { name, pressed }) if pressed => state.press_button(&name),
        Event::Input(InputEvent::Knob { steps }) => state.turn_knob(steps),
        Event::Input(_) => {}
    }
}

async fn sleep_until(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => tokio::time::sleep_until(deadline.into()).await,
        None => pending().await,
    }
}
