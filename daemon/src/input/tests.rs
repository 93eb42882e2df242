//! The decoder on made-up edges, and the watcher on a pipe that stands for the kernel's queue.

use lcdd_config::Knob;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use lcdd_hardware::board::linux::Edge;

use super::decoder::Decoder;
use super::watcher::Contacts;
use super::*;

const TIMEOUT: Duration = Duration::from_secs(60);
const BUTTON: usize = 0;
const A: usize = 1;
const B: usize = 2;

fn wiring(edges_per_step: i32) -> InputWiring {
    let name = "ok".to_owned();
    InputWiring {
        keypad: None,
        chip: None,
        buttons: vec![Button {
            name,
            line: 5,
            is_active_high: false,
        }],
        knob: Some(Knob {
            a: 20,
            b: 21,
            edges_per_step,
            is_active_high: false,
        }),
    }
}

fn button(pressed: bool) -> InputEvent {
    InputEvent::Button {
        index: BUTTON,
        pressed,
    }
}

fn knob(steps: i32) -> InputEvent {
    InputEvent::Knob { steps }
}

#[test]
fn any_bounce_is_one_press_and_a_spike_is_none() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut decoder = Decoder::new(&wiring(4), vec![false; 3]);
    let (mut time, mut pressed) = (Instant::now(), false);
    for _ in 0..1000 {
        // An even number of edges leaves the contact where it was.
        let edges = random.u32(1..30);
        for edge in 0..edges {
            time += Duration::from_micros(random.u64(1..5000));
            decoder.edge(BUTTON, pressed == (edge % 2 == 1), time);
        }
        time += Duration::from_millis(random.u64(20..500));
        decoder.advance(time);
        let has_moved = edges % 2 == 1;
        pressed ^= has_moved;
        assert_eq!(
            decoder.take_events(),
            Vec::from_iter(has_moved.then(|| button(pressed)))
        );
        assert_eq!(decoder.deadline(), None);
    }
}

#[test]
fn a_knob_that_wanders_at_random_reports_each_click_that_it_reaches() {
    for spacing in [4, 2] {
        let mut random = fastrand::Rng::with_seed(2);
        let mut decoder = Decoder::new(&wiring(spacing), vec![false; 3]);
        let (time, mut angle, mut click) = (Instant::now(), 0i32, 0);
        let contacts = |angle: i32| {
            [(A, angle - 1), (B, angle - 2)].map(|(contact, at)| (contact, at.rem_euclid(4) < 2))
        };
        for _ in 0..10_000 {
            angle += random.choice([-1, 1]).unwrap();
            for (contact, closed) in contacts(angle) {
                decoder.edge(contact, closed, time);
            }
            let steps = if angle % spacing == 0 {
                angle / spacing - click
            } else {
                0
            };
            click += steps;
            assert_eq!(
                decoder.take_events(),
                Vec::from_iter((steps != 0).then(|| knob(steps)))
            );
        }
    }
}

#[test]
fn a_knob_that_clicks_at_every_edge_counts_no_bounce() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut decoder = Decoder::new(&wiring(1), vec![false; 3]);
    let (mut time, mut angle) = (Instant::now(), 0i32);
    for _ in 0..1000 {
        let (direction, clicks) = (random.choice([-1, 1]).unwrap(), random.usize(1..6));
        for _ in 0..clicks {
            let from = angle;
            angle += direction;
            for at in [angle, from]
                .into_iter()
                .cycle()
                .take(2 * random.usize(..4) + 1)
            {
                time += Duration::from_micros(random.u64(1..3000));
                decoder.edge(A, (at - 1).rem_euclid(4) < 2, time);
                decoder.edge(B, (at - 2).rem_euclid(4) < 2, time);
            }
        }
        time += Duration::from_millis(20);
        decoder.advance(time);
        assert_eq!(decoder.take_events(), vec![knob(direction); clicks]);
        assert_eq!(decoder.deadline(), None);
    }
}

/// The kernel's end of the lines.
struct Lines {
    queue: PipeWriter,
    closed: Arc<Mutex<[bool; 3]>>,
}

struct PipeContacts {
    queue: PipeReader,
    closed: Arc<Mutex<[bool; 3]>>,
}

impl Lines {
    /// Queues edges at once, each `(milliseconds, contact, closed)`.
    fn queue(&self, edges: &[(u8, usize, bool)]) -> io::Result<()> {
        let bytes = |&(time, contact, closed)| [time, contact as u8, u8::from(closed)];
        (&self.queue).write_all(&Vec::from_iter(edges.iter().flat_map(bytes)))
    }

    fn close(&self, contact: usize) {
        self.closed.lock().unwrap()[contact] = true;
    }
}

impl AsFd for PipeContacts {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.queue.as_fd()
    }
}

impl Contacts for PipeContacts {
    fn read_edges(&self) -> io::Result<Vec<Edge>> {
        let mut edges = [[0; 3]; 256];
        let length = (&self.queue).read(edges.as_flattened_mut())?;
        let edge = |&[time, contact, closed]: &[u8; 3]| Edge {
            time: Duration::from_millis(time.into()),
            contact: contact.into(),
            closed: closed == 1,
        };
        Ok(edges[..length / 3].iter().map(edge).collect())
    }

    fn closed(&self) -> io::Result<Vec<bool>> {
        Ok(self.closed.lock().unwrap().to_vec())
    }
}

fn lines() -> (Lines, PipeContacts) {
    let ((reader, queue), closed) = (io::pipe().unwrap(), Arc::default());
    let contacts = PipeContacts {
        queue: reader,
        closed: Arc::clone(&closed),
    };
    (Lines { queue, closed }, contacts)
}

/// Each try at the lines gets the next of `claims`.
fn watch_pipes(claims: Vec<io::Result<PipeContacts>>) -> (Watcher, Receiver<Event>) {
    let ((sender, events), mut claims) = (mpsc::channel(), claims.into_iter());
    let claim = move |_: &InputWiring| claims.next().unwrap_or(Err(io::ErrorKind::NotFound.into()));
    let watcher = Watcher::spawn(wiring(4), claim, move |event| drop(sender.send(event)));
    (watcher.unwrap(), events)
}

#[track_caller]
fn next_input(events: &Receiver<Event>) -> InputEvent {
    loop {
        match events.recv_timeout(TIMEOUT).unwrap() {
            Event::Ready => {}
            Event::Input(event) => return event,
            Event::Failed(error) => panic!("{error}"),
        }
    }
}

#[test]
fn edges_that_waited_in_the_queue_are_taken_in_the_order_of_their_times() {
    let (lines, contacts) = lines();
    let clockwise = [(A, true), (B, true), (A, false), (B, false)];
    let anticlockwise = [(B, true), (A, true), (B, false), (A, false)];
    let turns = (0..).zip([clockwise, clockwise, anticlockwise].concat());
    let mut edges = Vec::from_iter(turns.map(|(time, (contact, closed))| (time, contact, closed)));
    edges.extend([(20, BUTTON, true), (60, BUTTON, false)]);
    edges.sort_by_key(|&(_, contact, _)| contact);
    lines.queue(&edges).unwrap();
    let (watcher, events) = watch_pipes(vec![Ok(contacts)]);
    let expected = [knob(1), knob(1), knob(-1), button(true), button(false)];
    assert_eq!(expected.map(|_| next_input(&events)), expected);

    drop(watcher);
    assert_eq!(
        events.recv_timeout(TIMEOUT).unwrap_err(),
        RecvTimeoutError::Disconnected
    );
}

#[test]
fn a_press_whose_last_edge_was_lost_still_counts() {
    let (lines, contacts) = lines();
    let (_watcher, events) = watch_pipes(vec![Ok(contacts)]);
    assert!(matches!(events.recv_timeout(TIMEOUT), Ok(Event::Ready)));
    lines.close(BUTTON);
    let bounce = [(0, BUTTON, true), (1, BUTTON, false)];
    lines.queue(&bounce).unwrap();
    assert_eq!(next_input(&events), button(true));
}

#[test]
fn lines_that_fail_or_never_hold_still_are_reported_and_tried_again() {
    let ((noisy, first), (good, second)) = (lines(), lines());
    let busy = Err(io::ErrorKind::ResourceBusy.into());
    let (_watcher, events) = watch_pipes(vec![busy, Ok(first), Ok(second)]);
    assert!(matches!(events.recv_timeout(TIMEOUT), Ok(Event::Ready)));

    let noise = [(0, A, true), (0, A, false)].repeat(128);
    while noisy.queue(&noise).is_ok() {}
    let Ok(Event::Failed(error)) = events.recv_timeout(TIMEOUT) else {
        panic!("the noise went unnoticed");
    };
    assert!(error.to_string().contains("a line floats"), "{error}");

    assert!(matches!(events.recv_timeout(TIMEOUT), Ok(Event::Ready)));
    good.close(BUTTON);
    good.queue(&[(0, BUTTON, true)]).unwrap();
    assert_eq!(next_input(&events), button(true));
}

#[test]
fn a_plates_keys_are_reported_by_their_place_in_the_config() {
    use lcdd_hardware::board::VirtualClock;
    use lcdd_hardware::config::HardwareConfig;

    let config = HardwareConfig::parse("module = 'hd44780-16x2'\nbackpack = 'mcp23017'").unwrap();
    let board = Arc::new(lcdd_emulator::EmulatedBoard::new(Arc::new(
        VirtualClock::default(),
    )));
    let probe = board.attach(&config.module, &config.wiring, 1);
    let mut driver = config
        .setup
        .open(board.as_ref(), &config.wiring, false)
        .unwrap();
    driver.power_down().unwrap();

    let button = |line| Button {
        name: String::new(),
        line,
        is_active_high: false,
    };
    let (plate, (sender, events)) = (
        config.wiring.transport.i2c_target().unwrap(),
        mpsc::channel(),
    );
    let report = move |event| drop(sender.send(event));
    let watcher = linux::watch_keypad(board, plate.clone(), vec![button(4), button(0)], report);
    let next = || events.recv_timeout(TIMEOUT);
    assert!(matches!(next(), Ok(Event::Ready)));
    // Nobody has named this key.
    probe.set_key(2, true);
    for (key, index, pressed) in [(0, 1, true), (4, 0, true), (0, 1, false)] {
        probe.set_key(key, pressed);
        let expected = InputEvent::Button { index, pressed };
        assert!(matches!(next(), Ok(Event::Input(event)) if event == expected));
    }
    probe.inject(lcdd_emulator::Injection::Unplug);
    assert!(matches!(next(), Ok(Event::Failed(_))));
    probe.inject(lcdd_emulator::Injection::Plug);
    assert!(events.iter().any(|event| matches!(event, Event::Ready)));
    drop(watcher);
    assert!(matches!(next(), Err(RecvTimeoutError::Disconnected)));
}
