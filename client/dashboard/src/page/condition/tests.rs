//! Which conditions hold, and which are refused.

use super::*;
use crate::config::tests::{parse, parse_with, with_values};

const VALUES: &str = "[values]\na.file = 'a'\nb.file = 'b'\nlost = { file = '/nowhere', fallback = '?' }\n\
    room = { file = 'room', unit = '°C' }\nsky = { file = 'sky', map = { rainy = '☂' } }";

/// Those of the `conditions` that hold while the values are as `set` says.
fn holding<'a>(set: &[&str], conditions: &[&'a str]) -> Vec<&'a str> {
    let config = parse_with(VALUES, set).unwrap();
    let holding = |values: &Values| {
        let holds = |text: &&str| Condition::parse(text, &config.names).unwrap().holds(values);
        conditions.iter().copied().filter(holds).collect()
    };
    with_values(&config, holding)
}

#[test]
fn like_is_compared_with_like() {
    for (set, right, wrong) in [
        (
            "a=30.0°C;b=30",
            "a;a>=30;a <= 30°C;{a} == 30;a == {b};a > -4;a < 30,5",
            "a > 30;a < {b};a != 30;a < 90°F;a < 2G",
        ),
        ("a=2000", "a > 1K;a < 0.1M;a > 90%", "a > 2K;a > 5min"),
        ("a=3.1Gi", "a > 2G;a > 900M;a > 0", "a < 2G;a < 4;a > 4"),
        ("a=1,5G;b=1.5 GB", "a == {b};b > 500M", "a < 500M;b < 500M"),
        ("a=900M;b=1.5G", "a < {b}", "a > {b}"),
        (
            "a=192.168.1.5;b=192.168.7.7",
            "a != {b};a == 192.168.1.5",
            "a < {b}",
        ),
        (
            "a=192.168.100.123;b=1.2.3",
            "a == 192.168.100.123;b != 1.2.4;b != 1.2",
            "a > 1",
        ),
        (
            "a=2026-12-01;b=2026-12-24",
            "a != {b};a < {b};b >= 2026-12-24",
            "a == {b}",
        ),
        ("a=–5", "a < 0;a == -5", "a > 0"),
        ("a=throttled=0x50005", "a > 0;a != 0x0", "a == 0"),
        (
            "a=22:30;b=90 min",
            "a > 22:00;a < 23min;a > 1300;b > 1h",
            "a > 22:45;b > 2:00:00",
        ),
        (
            "a=on air",
            "a == on air;a == 'on air';a != off;a != 3",
            "a == on;a > 3;a <= 3",
        ),
        (
            "a=rock and roll",
            "a == 'rock and roll' or b",
            "a == 'rock or roll'",
        ),
        ("a=24,310", "a;a != --", "a == 24"),
        ("a=24,310;b=", "a == --;b == --", "a > 24;a < 25;b < 1"),
        ("a=1.10;b=1.1", "a != {b};a >= {b};a == 1.1", "a == {b}"),
        (
            "a=89014103211118510720",
            "a != 89014103211118510721",
            "a == 89014103211118510721",
        ),
        ("a=5MW", "a == 5MW", "a == 5mW"),
        (
            "a=06:30:00",
            "a < 07:00:00;a > 0:07:00",
            "a > 07:00;a < 07:00",
        ),
        ("a=", "a == '';a != on", "a;a < 1"),
        (
            "sky=rainy",
            "sky == rainy;sky == ☂",
            "sky != rainy;sky != ☂",
        ),
        (
            "a=1",
            "lost == --;lost == ?",
            "lost;lost != on;lost < 1;a != {lost};lost != {a}",
        ),
        (
            "time=23:15",
            "time >= 23:00 or time < 07:00",
            "time >= 07:00 and time < 23:00",
        ),
        (
            "a=1",
            "time < 24:00;time:%H < 24;date:%F > 2020-01-01",
            "date:%a == Sat and date:%A == Sunday",
        ),
    ] {
        let [set, right, wrong] = [set, right, wrong].map(|list| Vec::from_iter(list.split(';')));
        assert_eq!(
            holding(&set, &[&right[..], &wrong].concat()),
            right,
            "{set:?}"
        );
    }
}

#[test]
fn one_that_cannot_work_is_refused() {
    let names = parse(VALUES).unwrap().names;
    for (text, expected) in [
        ("a == OB or LB", "whole comparison"),
        ("a > 1 and", "whole comparison"),
        ("a = 3", "write comparisons"),
        ("a == x && b", "write comparisons"),
        ("1 < a < 3", "unknown value"),
        ("a > b", "a value in braces"),
        ("a > 1,234", "two ways"),
        ("time < 7", "such as 07:00"),
        ("time > 25:00", "such as 07:00"),
        ("time == 23:00-07:00", "such as 07:00"),
        ("time:%T > 22:00", "in the format"),
        ("date:%a == Sa", "English"),
        ("time >= 23:00 and time < 07:00", "with `or`"),
        ("a == on and a == off", "with `or`"),
        ("cpu > 2G", "cannot be compared"),
        ("memory_free < 20%", "cannot be compared"),
        ("uptime > {disk_free}", "cannot be compared"),
        ("hostname > 3", "cannot be compared"),
        ("room == hot", "cannot be compared"),
        ("room > 86°F", "cannot be compared"),
    ] {
        let problem = Condition::parse(text, &names).expect_err(text);
        assert!(problem.contains(expected), "{text}: {problem}");
    }
}

#[test]
fn the_time_is_compared_on_a_24_hour_clock_in_english() {
    let names = parse("time_format = '%-I:%M %p'").unwrap().names;
    for (text, format) in [
        ("time >= 22:00", "%H:%M"),
        ("time < 7:00:30", "%H:%M:%S"),
        ("time == 2:00 PM", "%-I:%M %p"),
        ("date:%d %b == 24 Mar", "%d %b"),
    ] {
        let (format, in_english) = (format.into(), true);
        let condition = Condition::parse(text, &names).unwrap();
        assert_eq!(
            condition.0[0][0].source,
            Source::Clock { format, in_english }
        );
    }
}

#[test]
fn any_condition_on_sizes_agrees_with_arithmetic_and_binds_and_first() {
    let mut rng = fastrand::Rng::with_seed(29);
    let size = |rng: &mut fastrand::Rng| {
        let (halves, power) = (rng.u64(1..8), rng.usize(..3));
        let (letter, ending) = (
            ["K", "M", "G"][power],
            rng.choice(["", "i", "iB", "B"]).unwrap(),
        );
        let text = format!("{}{letter}{ending}", halves as f64 / 2.0);
        (text, halves << (10 * power))
    };
    for _ in 0..200 {
        let (a, b) = (size(&mut rng), size(&mut rng));
        let mut test = |name: &str, bytes: u64| {
            let ((sign, outcomes), limit) = (rng.choice(SIGNS).unwrap(), size(&mut rng));
            let holds = outcomes.contains(&bytes.cmp(&limit.1));
            (format!("{name} {sign} {}", limit.0), holds)
        };
        let tests = [test("a", a.1), test("a", a.1), test("b", b.1)];
        let text = format!("{} or {} and {}", tests[0].0, tests[1].0, tests[2].0);
        let holds = !holding(&[&format!("a={}", a.0), &format!("b={}", b.0)], &[&text]).is_empty();
        assert_eq!(
            holds,
            tests[0].1 || tests[1].1 && tests[2].1,
            "{a:?} {b:?} {text}"
        );
    }
}
