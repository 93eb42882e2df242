//! The grid that clients get, and mpdlcd, which crashes with more than four rows.

use std::io::{BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpListener};
use std::thread;

use super::bridge::{Bridge, Connection, Running, fetched, wait_for_rows};
use super::drawing::{after, ink, rectangle, start};
use crate::harness::*;

/// A mock of MPD, which answers one client's questions about a song that is paused.
fn music_player() -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || -> std::io::Result<()> {
        let (mut client, _) = listener.accept()?;
        client.write_all(b"OK MPD 0.23.5\n")?;
        for command in BufReader::new(client.try_clone()?).lines() {
            let answer = match command?.as_str() {
                "status" => "state: pause\ntime: 42:159\nsongid: 1\nOK\n",
                "currentsong" => {
                    "file: a.ogg\nArtist: Schumann\nAlbum: Kinderszenen\nTitle: Träumerei\nId: 1\nOK\n"
                }
                _ => "ACK [5@0] {} unknown command\n",
            };
            client.write_all(answer.as_bytes())?;
        }
        Ok(())
    });
    address
}

fn mpdlcd(daemon: &Daemon, bridge: &Bridge) -> Running {
    let mut command = daemon.bus.command("python3");
    command.arg(fetched("python/bin/mpdlcd"));
    command.env("PYTHONPATH", fetched("python"));
    command.args(["--config=", "--lcdproc", &bridge.address.to_string()]);
    command.args(["--mpd", &music_player().to_string()]);
    Running(command.spawn().unwrap())
}

#[test]
fn mpdlcd_shows_a_song_on_characters() {
    let daemon = Daemon::with_config("[[display]]\nname = 'lcd'\nmodule = 'hd44780-20x4'");
    let bridge = Bridge::start(&daemon.bus, &[]);
    let _client = mpdlcd(&daemon, &bridge);
    let rows = ["Schumann", "Kinderszenen", "Träumerei", "00:42  ⏸  01:57"];
    wait_for_rows(&daemon.display("lcd"), &rows);
}

#[test]
fn mpdlcd_fills_a_large_display() {
    let (daemon, display, bridge) = start("bg320240f", &[]);
    // Cells of 16x60 pixels, with the font in the middle of each.
    let rows = ["Schumann", "Kinderszenen", "Träumerei", "00:42  ⏸  01:57"];
    for (row, text) in (0..).zip(rows) {
        let font = options([("font", "16x26".into())]);
        display.call("Canvas.DrawText", &(0, 60 * row + 17, text, font));
    }
    let expected = display.snapshot();
    display.call("Canvas.Clear", &());
    let _client = mpdlcd(&daemon, &bridge);
    let is_same = || display.snapshot() == expected;
    display.peer.wait_until("the song shows", is_same);
}

#[test]
fn the_default_is_20x4_or_as_near_as_a_small_display_allows() {
    for (module, size) in [
        ("ssd1306", "20 hgt 4"),
        ("ssd1306-128x32", "20 hgt 4"),
        ("pcd8544", "16 hgt 4"),
        ("ssd1306-64x32", "16 hgt 4"),
        ("ssd1306-96x16", "16 hgt 2"),
        ("hd44780-40x2", "40 hgt 2"),
    ] {
        let (_daemon, _, bridge) = start(module, &[]);
        let greeting = Connection::open(bridge.address).ask("hello");
        assert!(greeting.contains(size), "{module}: {greeting}");
    }
}

#[test]
fn clients_measure_in_the_cells_of_a_character_display_and_bars_are_scaled() {
    let (_daemon, display, bridge) = start("ssd1306", &["--size", "12x3"]);
    let greeting = Connection::open(bridge.address).ask("hello");
    assert!(greeting.ends_with("wid 12 hgt 3 cellwid 5 cellhgt 8"));

    // Cells of 10x21 pixels leave 4 on each side.
    let mut client = bridge.client("");
    client.run("widget_add s h hbar\nwidget_add s v vbar");
    let screen = after(&display, &mut client, "widget_set s h 1 1 58");
    assert_eq!(ink(&screen, 0..128, 0..64), rectangle(4..120, 2..19));
    let screen = after(&display, &mut client, "widget_set s v 12 3 8");
    assert_eq!(ink(&screen, 0..128, 21..64), rectangle(114..123, 21..42));
}

#[test]
fn a_character_display_gives_part_of_itself() {
    let (_daemon, display, bridge) = start("bo2002b", &["--size", "8x1"]);
    let _client = bridge.client("More than eight");
    wait_for_rows(&display, &["More tha", ""]);
}

#[test]
fn a_size_that_does_not_fit_is_refused() {
    let daemon = Daemon::simulated();
    for (arguments, status, message) in [
        ("-d bo2002b --size 20x4", 1, "has room for 20x2"),
        ("-d bo9864b --size 40x2", 1, "has room for 24x10"),
        ("-d bo9864b --size 20x4 --font 5x8", 1, "has room for 19x8"),
        ("--size 20x0", 2, "such as 20x4"),
        ("--size 20", 2, "such as 20x4"),
    ] {
        let words = Vec::from_iter(arguments.split(' '));
        let output = Bridge::command(&daemon.bus, &words).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(stderr.contains(message), "{arguments}: {stderr}");
        assert_eq!(output.status.code(), Some(status), "{arguments}");
    }
}
