//! `lcdctl graph`.

use std::io::Write;
use std::process::Stdio;

use crate::lcdctl::{fails, only, run};

const RISING: &str = "▁▂▃▄▅▆▇█";

#[test]
fn arguments_make_a_graph_in_its_place() {
    let (daemon, display) = only("bo2002b");
    display.show_text("Room\nOut");
    let values = "-3 -2 -1 0 1 2,0 3 4%";
    let command = format!("graph {values} --at 4,1 --size 8x1");
    daemon.lcdctl(&Vec::from_iter(command.split(' ')));
    assert_eq!(display.rows(), ["Room", &format!("Out {RISING}")]);

    daemon.lcdctl(&["graph", "--row", "0", "--min", "0", "--max", "7", "3", "99"]);
    assert_eq!(display.rows()[0], " ".repeat(18) + "▄█");
}

#[test]
fn standard_input_shows_as_it_comes_and_the_newest_values_stay() {
    let (daemon, display) = only("bl12864d");
    let mut command = daemon.lcdctl_command(&["graph", "--min", "0", "--max", "63"]);
    let mut graph = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut input = graph.stdin.take().unwrap();
    let heights = || {
        display.flush();
        let pixels = display.screen().pixels;
        let height = |x| {
            pixels[x..]
                .iter()
                .step_by(128)
                .filter(|&&it| it > 0)
                .count()
        };
        Vec::from_iter((0..128).map(height))
    };
    // The second number is cut in two.
    input.write_all(b"9\n1").unwrap();
    display
        .peer
        .wait_until("it shows", || heights() == [10; 128]);
    input.write_all(b"9\n").unwrap();
    let two = [[10; 64], [20; 64]].concat();
    display.peer.wait_until("both show", || heights() == two);

    let many = Vec::from_iter((0..10_240).map(|value| (value % 64).to_string()));
    input.write_all(many.join("\r\n").as_bytes()).unwrap();
    drop(input);
    assert!(graph.wait().unwrap().success());
    assert_eq!(heights(), Vec::from_iter((1..=64).chain(1..=64)));
}

#[test]
fn what_is_no_number_is_skipped_with_one_warning_or_refused() {
    let (daemon, display) = only("bo2002b");
    let command = daemon.lcdctl_command(&["graph", "-", "--size", "8x1"]);
    let input = format!("\x1b[2Jload\n1, 2, 3;4 inf {} 5\t6 7 8", "9".repeat(5000));
    let printed = run(command, input.as_bytes(), 0);
    assert!(
        printed.contains("load") && !printed.contains('\x1b'),
        "{printed}"
    );
    assert_eq!(printed.lines().count(), 1);
    assert_eq!(display.rows()[0], RISING);

    fails(&daemon, &["graph"], "no number");
    fails(&daemon, &["graph", "1", "-"], "not both");
    run(daemon.lcdctl_command(&["graph", "1", "two"]), b"", 2);
}

#[test]
fn nan_leaves_a_gap_and_a_line_is_not_filled() {
    let (daemon, display) = only("bo2002b");
    daemon.lcdctl(&["graph", "--size", "3x1", "0", "NaN", "7"]);
    assert_eq!(display.rows()[0], "▁ █");

    let (daemon, display) = only("bl12864d");
    daemon.lcdctl(&["graph", "--line", "--min", "0", "--max", "9", "9", "9"]);
    let pixels = display.screen().pixels;
    assert!(pixels[..128].iter().all(|&it| it > 0));
    assert!(pixels[2 * 128..].iter().all(|&it| it == 0));
}
