//! Animated pictures through lcdctl.

use std::fs::File;
use std::io::BufReader;
use std::time::{Duration, Instant};

use image::codecs::gif::{GifDecoder, GifEncoder};
use image::{AnimationDecoder, Delay, DynamicImage, Frame, GrayImage, Luma};

use crate::harness::*;
use crate::lcdctl::{only, run};
use crate::modules::noise;
use crate::pictures::{image_of, sample};

#[test]
fn an_animation_keeps_its_pace_and_drops_frames_on_a_slow_bus() {
    let (daemon, display) = only("bl12864d");
    let pictures: Vec<Picture> = (0..15).map(|seed| noise(&display, seed)).collect();
    let frames = pictures.iter().map(|picture| {
        let rgba = DynamicImage::from(image_of(picture)).into_rgba8();
        Frame::from_parts(rgba, 0, 0, Delay::from_numer_denom_ms(40, 1))
    });
    let file = File::create(daemon.bus.path("picture")).unwrap();
    GifEncoder::new(file).encode_frames(frames).unwrap();

    let start = Instant::now();
    daemon.lcdctl(&["image", "picture"]);
    assert!(start.elapsed() >= Duration::from_millis(15 * 40));
    assert_eq!(display.snapshot(), pictures[14]);

    let before: i64 = display.report("bytes");
    display.inject("hang", 1000);
    daemon.lcdctl(&["image", "picture"]);
    let frames_sent = (display.report::<i64>("bytes") - before) / 1024;
    assert!((2..8).contains(&frames_sent), "{frames_sent}");
    assert_eq!(display.snapshot(), pictures[14]);
}

#[test]
fn gif_png_and_webp_animations_play_to_the_same_last_frame() {
    let (daemon, display) = only("bo9864b");
    let gif = File::open(sample("spinner.gif")).unwrap();
    let frames = GifDecoder::new(BufReader::new(gif)).unwrap().into_frames();
    let on_white = |frame: Frame| {
        let rgba = frame.into_buffer();
        GrayImage::from_fn(32, 32, |x, y| Luma([!rgba[(x, y)][3]]))
    };
    let frames: Vec<GrayImage> = frames.map(Result::unwrap).map(on_white).collect();
    assert!(frames[0] != frames[3]);
    let seen =
        || image::imageops::crop_imm(&image_of(&display.snapshot()), 0, 0, 32, 32).to_image();
    for file in ["spinner.gif", "spinner.png", "spinner.webp"] {
        daemon.lcdctl(&["clear"]);
        let command = daemon.lcdctl_command(&["image", &sample(file), "--at", "0,0"]);
        assert_eq!(run(command, b"", 0), "");
        assert!(seen() == frames[3], "{file}");
    }

    let arguments = ["image", &sample("spinner.webp"), "--at", "0,0", "--loop"];
    let mut player = daemon.lcdctl_command(&arguments).spawn().unwrap();
    for frame in [1, 3, 1] {
        daemon
            .peer
            .wait_until("that frame shows", || seen() == frames[frame]);
    }
    player.kill().unwrap();
    player.wait().unwrap();
}

#[test]
fn an_animation_that_cannot_be_seen_gets_a_warning() {
    let (daemon, _) = only("bl12864d");
    let warning = run(
        daemon.lcdctl_command(&["image", &sample("spinner.gif")]),
        b"",
        0,
    );
    assert!(warning.contains("try --invert"), "{warning}");
}
