//! No old reading outlasts its source, its `timeout` or a reload.

use tokio::task::LocalSet;
use tokio::time::sleep;

use super::*;
use crate::config::tests::parse;
use crate::mqtt::Inbox;
use crate::reading::Reading;

const HOUR: &str = "json = '/t', timeout = '1h'";

/// Runs `test` while a value with these `keys` listens to an inbox, with no broker.
async fn listening(
    keys: &str,
    inbox: Inbox,
    test: impl AsyncFnOnce(&Entry, &watch::Sender<Inbox>),
) {
    let config = parse(&format!(
        "mqtt.host = '::1'\nvalues.a = {{ mqtt = 'a', {keys} }}"
    ));
    let custom = config.unwrap().names.custom["a"].clone();
    let source = Source::Custom(custom.clone());
    let entry = Rc::new(Entry::new(source, Known::default(), Rc::default()));
    let (inbox, receiver) = watch::channel(inbox);
    let demand = Demand {
        asked: watch::channel(0).1,
        ended: Rc::default(),
    };
    let feed = Feed(vec![(custom.clone(), entry.clone())]);
    tokio::select! {
        () = feed.run(custom.origin.clone(), demand, Some(receiver)) => panic!("it has stopped"),
        () = test(&entry, &inbox) => {}
        () = sleep(Duration::from_secs(20)) => panic!("the old state stays with {keys}"),
    }
}

fn holding(message: &str) -> Inbox {
    let mut inbox = Inbox::default();
    inbox.add(message.as_bytes());
    inbox
}

async fn until(mut is_done: impl FnMut() -> bool) {
    while !is_done() {
        sleep(Duration::from_millis(5)).await;
    }
}

fn has_failed(entry: &Entry) -> bool {
    matches!(entry.status(), Status::Failed(_))
}

#[tokio::test]
async fn an_empty_message_fails_a_value_that_it_gives_no_reading() {
    for (keys, message) in [
        ("unit = 'C'", "21"),
        (HOUR, r#"{"t": 21}"#),
        (r"pattern = '\d+'", "21"),
    ] {
        listening(keys, holding(message), async |entry, inbox| {
            until(|| entry.status().quantity().is_some()).await;
            inbox.send_modify(|inbox| inbox.add(b""));
            until(|| has_failed(entry)).await;
        })
        .await;
    }
}

#[tokio::test]
async fn a_reading_is_as_old_as_its_message_and_not_as_a_later_one_about_something_else() {
    let mut inbox = holding(r#"{"t": 21}"#);
    inbox.messages[0].0 -= Duration::from_secs(1);
    let time = inbox.messages[0].0;
    inbox.add(br#"{"other": 1}"#);
    listening(HOUR, inbox, async |entry, _| {
        until(|| entry.status().quantity().is_some()).await;
        assert_eq!(entry.known.borrow().time, Some(time));
    })
    .await;
}

#[tokio::test]
async fn a_sensor_that_never_speaks_fails_though_others_use_its_topic() {
    listening(
        "json = '/t', timeout = '300ms'",
        Inbox::default(),
        async |entry, inbox| {
            until(|| {
                inbox.send_modify(|inbox| inbox.add(br#"{"other": 1}"#));
                has_failed(entry)
            })
            .await;
        },
    )
    .await;
}

#[tokio::test]
async fn a_reading_from_before_a_lost_connection_fails_though_other_messages_follow_at_once() {
    listening(HOUR, holding(r#"{"t": 21}"#), async |entry, inbox| {
        until(|| entry.status().quantity().is_some()).await;
        inbox.send_modify(Inbox::lose);
        inbox.send_modify(|inbox| inbox.add(br#"{"other": 1}"#));
        until(|| has_failed(entry)).await;
        inbox.send_modify(|inbox| inbox.add(br#"{"t": 22}"#));
        until(|| {
            entry
                .status()
                .quantity()
                .is_some_and(|it| it.number == 22.0)
        })
        .await;
    })
    .await;
}

#[tokio::test]
async fn a_graph_that_a_reload_adds_does_not_start_from_a_reading_that_has_rested() {
    let config = parse("page = [{ rows = [{ graph = 'load', span = '1h' }] }]").unwrap();
    let test = async {
        let earlier = config.values(None, None);
        let (entry, _) = earlier.find(&Source::Load);
        entry.record_at(Ok(Reading::parse("1")), Instant::now() - 2 * LONGEST_PAUSE);
        let mut values = config.values(Some(earlier), None);
        values.collect(config.spans(), Archive::default());
        assert!(values.history(&config.spans()[0], 1)[0].is_nan());
    };
    LocalSet::new().run_until(test).await;
}

#[tokio::test]
async fn one_failure_ends_a_reading_from_before_a_rest_but_not_a_recent_one() {
    let config = parse("").unwrap();
    let test = async {
        for (age, failures, stays) in [(1, 2, true), (1, 3, false), (30, 1, false)] {
            let values = config.values(None, None);
            let (entry, _) = values.find(&Source::Load);
            let time = Instant::now() - Duration::from_secs(age);
            entry.record_at(Ok(Reading::parse("1")), time);
            for _ in 0..failures {
                assert!(values.status(&Source::Load).quantity().is_some());
                entry.record(Err("no".into()));
            }
            assert_eq!(!has_failed(&entry), stays, "{age} s, {failures} failures");
        }
    };
    LocalSet::new().run_until(test).await;
}
