//! Still pictures through lcdctl: in from files, out as screenshots and in the terminal.

use std::fs;

use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, GrayImage, ImageEncoder, ImageFormat, Luma, LumaA};

use crate::harness::*;
use crate::lcdctl::{fails, only, run};
use crate::modules::{draw, noise};

pub fn sample(name: &str) -> String {
    let path = project("client/images/tests/pictures").join(name);
    path.to_str().unwrap().to_owned()
}

pub fn image_of(picture: &Picture) -> GrayImage {
    let (width, height) = (picture.width as u32, picture.height as u32);
    GrayImage::from_raw(width, height, picture.pixels.clone()).unwrap()
}

/// Saves under a name that tells nothing about the format.
fn save(daemon: &Daemon, image: impl Into<DynamicImage>, format: ImageFormat) {
    let path = daemon.bus.path("picture");
    image.into().save_with_format(path, format).unwrap();
}

#[test]
fn a_picture_of_the_panels_size_and_depth_goes_in_and_out_bit_for_bit() {
    use ImageFormat::{Bmp, Png, Pnm, WebP};
    let daemon = Daemon::simulated();
    for (name, format) in GRAPHIC_MODULES.into_iter().zip([Png, Pnm, WebP, Bmp]) {
        let display = daemon.display(name);
        let picture = noise(&display, 1);
        save(&daemon, image_of(&picture), format);
        daemon.lcdctl(&["-d", name, "image", "picture"]);
        assert_eq!(display.snapshot(), picture, "{name}");

        let mut command = daemon.lcdctl_command(&["-d", name, "screenshot", "-"]);
        let png = command.output().unwrap().stdout;
        let screenshot = image::load_from_memory(&png).unwrap().into_luma8();
        assert!(screenshot == image_of(&picture), "{name}");
    }
}

#[test]
fn a_screenshot_in_any_lossless_format_can_be_shown_again() {
    let (daemon, display) = only("bo9864b");
    let picture = noise(&display, 2);
    draw(&display, &picture);
    display.flush();
    for file in ["a.PNG", "a.pgm", "a.ppm", "a.bmp", "a.gif", "a.webp"] {
        daemon.lcdctl(&["screenshot", file]);
        daemon.lcdctl(&["clear"]);
        let bytes = fs::read(daemon.bus.path(file)).unwrap();
        run(daemon.lcdctl_command(&["image", "-"]), &bytes, 0);
        assert_eq!(display.snapshot(), picture, "{file}");
    }
}

#[test]
fn a_photo_is_a_positive_and_its_margins_are_bare_screen() {
    let daemon = Daemon::simulated();
    let dark_to_light = GrayImage::from_fn(256, 640, |_, y| Luma([(y * 256 / 640) as u8]));
    save(&daemon, dark_to_light, ImageFormat::Jpeg);
    for name in GRAPHIC_MODULES {
        daemon.lcdctl(&["-d", name, "image", "picture"]);
        let display = daemon.display(name);
        let seen = image_of(&display.snapshot());
        let (middle, bottom) = (seen.width() / 2, seen.height() - 1);
        let mean = |y| {
            (0..16)
                .map(|x| u32::from(seen[(middle - 8 + x, y)][0]))
                .sum::<u32>()
                / 16
        };
        assert!(mean(0) < 40 && mean(bottom) > 215, "{name}");
        let screen = image_of(&display.screen());
        assert!((0..=bottom).all(|y| screen[(0, y)][0] == 0), "{name}");
    }
}

#[test]
fn what_is_transparent_is_bare_screen_on_both_kinds() {
    let daemon = Daemon::simulated();
    let pixels = [LumaA([0u8, 255]), LumaA([255, 255]), LumaA([90, 0])];
    let image = image::ImageBuffer::from_fn(3, 1, |x, _| pixels[x as usize]);
    save(&daemon, image, ImageFormat::Png);
    for (name, flag, expected) in [
        ("bo9864b", "--no-scale", [15, 0, 0]),
        ("bo9864b", "--invert", [0, 15, 0]),
        ("bl12864d", "--no-scale", [0, 15, 0]),
        ("bl12864d", "--invert", [15, 0, 0]),
    ] {
        daemon.lcdctl(&["-d", name, "image", "picture", "--at", "0,0", flag]);
        assert_eq!(
            daemon.display(name).screen().pixels[..3],
            expected,
            "{name} {flag}"
        );
    }
}

#[test]
fn a_picture_with_a_position_leaves_the_rest_alone() {
    let (daemon, display) = only("bo9864b");
    let mut expected = noise(&display, 3);
    draw(&display, &expected);
    let xbm = b"#define a_width 3\n#define a_height 1\nstatic char a_bits[] = { 0x05 };";
    run(
        daemon.lcdctl_command(&["image", "-", "--at", "10,2"]),
        xbm,
        0,
    );
    expected.pixels[2 * 98 + 10..][..3].copy_from_slice(&[0, 255, 0]);
    assert_eq!(display.snapshot(), expected);
}

#[test]
fn a_picture_is_fitted_to_its_layer() {
    let (daemon, display) = only("bo9864b");
    let command = daemon.lcdctl_command(&["--layer", "a", "--region", "8,4,20,10", "image", "-"]);
    run(command, b"P1 1 1 1\n", 0);
    let square = |x, y| Luma([15 * u8::from((13..23).contains(&x) && (4..14).contains(&y))]);
    assert!(image_of(&display.screen()) == GrayImage::from_fn(98, 64, square));
}

#[test]
fn an_icon_fits_the_character_display_and_a_large_picture_is_refused() {
    let (daemon, display) = only("bo2002b");
    let mut random = fastrand::Rng::with_seed(4);
    let mut noise = |width| GrayImage::from_fn(width, 16, |_, _| Luma([255 * random.u8(..2)]));
    let icon = noise(16);
    save(&daemon, icon.clone(), ImageFormat::Png);
    daemon.lcdctl(&["image", "picture"]);
    let seen = image_of(&display.snapshot());
    assert!(image::imageops::crop_imm(&seen, 40, 0, 16, 16).to_image() == icon);
    save(&daemon, noise(100), ImageFormat::Png);
    fails(&daemon, &["image", "picture"], "40 glyph slots");
}

#[test]
fn a_bad_file_is_named_and_changes_nothing() {
    let (daemon, display) = only("bo9864b");
    let before = noise(&display, 5);
    draw(&display, &before);
    for (content, words) in [
        (&b""[..], "it is empty"),
        (b"<html>", "no picture in a known format"),
        (b"II*\0\x08\0\0\0", "TIFF files are not supported"),
        (b"<svg", "this SVG is damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0", "cut short"),
        (b"P6 40000 40000 255\n", "250 megapixels"),
    ] {
        fs::write(daemon.bus.path("picture"), content).unwrap();
        fails(&daemon, &["image", "picture"], words);
    }
    assert_eq!(display.snapshot(), before);
}

#[test]
fn exif_data_with_jpegs_prefix_turns_a_webp() {
    let (daemon, display) = only("bl12864d");
    daemon.lcdctl(&["bar", "100"]);
    let before = image_of(&display.snapshot());
    daemon.lcdctl(&["image", &sample("exif-prefixed.webp"), "--at", "8,8"]);
    let after = image_of(&display.snapshot());
    let changed = after
        .enumerate_pixels()
        .filter(|&(x, y, pixel)| *pixel != before[(x, y)]);
    assert_eq!(changed.count(), 16 * 16);
    // Upright it is 16x32, so the white half lies above or below the black one.
    assert_ne!(after[(12, 12)], after[(12, 36)]);
    assert_eq!(after[(36, 12)], before[(36, 12)]);
}

#[test]
fn a_large_photo_fits_in_little_memory_and_what_cannot_is_refused() {
    let (daemon, display) = only("bo128128c");
    let small = GrayImage::from_fn(128, 128, |x, y| Luma([(x + y) as u8]));
    let mut file = Vec::new();
    JpegEncoder::new(&mut file).encode_image(&small).unwrap();
    // Encoding 50 megapixels is slow. A header that claims them makes the decoder do the same work.
    let frame = file
        .windows(2)
        .position(|marker| marker == [0xff, 0xc0])
        .unwrap();
    file[frame + 5..][..4].copy_from_slice(&[[0x18, 0], [0x20, 0]].concat());
    fs::write(daemon.bus.path("picture"), file).unwrap();

    let in_40_megabytes = |flag: &str, status| {
        let mut command = daemon.bus.command("prlimit");
        command.arg("--data=40000000").arg(built("lcdctl"));
        command.args(["image", "picture", flag]);
        run(command, b"", status)
    };
    let before = display.snapshot();
    let refusal = in_40_megabytes("--no-scale", 1);
    assert!(refusal.contains("MB of memory, and only"), "{refusal}");
    assert_eq!(display.snapshot(), before);
    in_40_megabytes("--fill", 0);
    assert_ne!(display.snapshot(), before);
}

#[test]
fn a_reduced_photo_is_upright_and_one_that_is_cut_short_gets_a_warning() {
    let (daemon, display) = only("bo9864b");
    let turn_right = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    for (width, height) in [(128, 96), (1200, 900)] {
        let dark_left = |x, _| Luma([if x < width / 2 { 0 } else { 255 }]);
        let mut file = Vec::new();
        let mut encoder = JpegEncoder::new(&mut file);
        encoder.set_exif_metadata(turn_right.to_vec()).unwrap();
        encoder
            .encode_image(&GrayImage::from_fn(width, height, dark_left))
            .unwrap();
        let show = |bytes: &[u8]| {
            daemon.lcdctl(&["clear"]);
            let printed = run(daemon.lcdctl_command(&["image", "-"]), bytes, 0);
            // Turned right, the first rows of the file lie at the right.
            let seen = image_of(&display.snapshot());
            assert_eq!(
                [seen[(70, 8)][0], seen[(70, 56)][0], seen[(80, 8)][0]],
                [0, 255, 255]
            );
            printed
        };
        assert_eq!(show(&file), "");
        assert!(show(&file[..file.len() * 3 / 4]).contains("cut short"));
    }
}

#[test]
fn an_svg_icon_is_sharp_at_any_size() {
    let (daemon, display) = only("bo9864b");
    let svg = b"<svg xmlns='http://www.w3.org/2000/svg' width='16' height='16'>\
                <circle cx='8' cy='8' r='7' fill='#2e3436'/></svg>";
    assert_eq!(run(daemon.lcdctl_command(&["image", "-"]), svg, 0), "");
    for (x, y, pixel) in image_of(&display.screen()).enumerate_pixels() {
        let radius = (f64::from(x) - 48.5).hypot(f64::from(y) - 31.5);
        assert!(
            (radius - 28.0).abs() < 0.6 || (pixel[0] > 0) == (radius < 28.0),
            "{x},{y}"
        );
    }
}

#[test]
fn a_qr_code_scans_on_every_screen_inverted_or_not() {
    let daemon = Daemon::simulated();
    let text = "https://example.org/lcdd";
    daemon.lcdctl(&["-d", "bo128128c", "invert", "on"]);
    for name in GRAPHIC_MODULES {
        daemon.lcdctl(&["-d", name, "qr", text]);
        daemon.lcdctl(&["-d", name, "screenshot", "plain.png"]);
        daemon.lcdctl(&["-d", name, "screenshot", "real.png", "--scale", "5"]);
        let mut scanner = daemon.bus.command("zbarimg");
        scanner.args(["--quiet", "--raw", "plain.png", "real.png"]);
        let scanned = scanner
            .output()
            .expect("zbarimg should be installed")
            .stdout;
        assert_eq!(
            String::from_utf8_lossy(&scanned),
            format!("{text}\n{text}\n"),
            "{name}"
        );
    }
    daemon.lcdctl(&["-d", "bg320240f", "clear"]);
    daemon.lcdctl(&["-d", "bg320240f", "qr", "Grüße 東京", "--at", "200,100"]);
    daemon.lcdctl(&["-d", "bg320240f", "screenshot", "plain.png"]);
    let scanned = daemon
        .bus
        .command("zbarimg")
        .args(["--quiet", "--raw", "plain.png"])
        .output();
    assert_eq!(
        String::from_utf8_lossy(&scanned.unwrap().stdout),
        "Grüße 東京\n"
    );
    daemon.lcdctl(&["-d", "bl12864d", "qr", &"x".repeat(230)]);
    fails(
        &daemon,
        &["-d", "bl12864d", "qr", &"x".repeat(231)],
        "shorten",
    );
    fails(&daemon, &["-d", "bo2002b", "qr", text], "graphic");
}

#[test]
fn a_scaled_screenshot_has_the_modules_colours_pitch_and_cell_gaps() {
    let daemon = Daemon::simulated();
    let shoot = |name| {
        daemon.lcdctl(&["-d", name, "test-pattern"]);
        daemon.lcdctl(&["-d", name, "screenshot", "--scale", "4", "a.png"]);
        image::open(daemon.bus.path("a.png")).unwrap().into_rgb8()
    };
    let hex = |[red, green, blue]: [u8; 3]| format!("#{red:02x}{green:02x}{blue:02x}");

    let (shot, pled) = (shoot("bl12864d"), daemon.display("bl12864d"));
    assert_eq!(hex(shot[(0, 0)].0), pled.get::<String>("DarkColor"));
    assert_eq!(hex(shot[(9, 9)].0), pled.get::<String>("LightColor"));

    let (across, down): (i32, i32) = daemon.display("bo9864b").get("DotPitch");
    let height = (f64::from(4 * (64 + 4) * down) / f64::from(across)).round();
    assert_eq!(shoot("bo9864b").dimensions(), (4 * (98 + 4), height as u32));

    // The first cell of the pattern is solid, and bare screen follows it.
    let shot = shoot("bo2002b");
    assert_eq!(shot.width(), 4 * (100 + 19 + 4));
    assert_ne!(shot[(4 * 6, 9)], shot[(0, 0)]);
    assert_eq!(shot[(4 * 7, 9)], shot[(0, 0)]);
}

#[test]
fn the_test_pattern_changes_under_each_fault_that_it_is_for() {
    use image::imageops::{flip_horizontal, flip_vertical, rotate180};
    let daemon = Daemon::simulated();
    for name in GRAPHIC_MODULES {
        daemon.lcdctl(&["-d", name, "test-pattern"]);
        let screen = image_of(&daemon.display(name).screen());
        let (width, height) = screen.dimensions();
        let on_edge = |x, y| x % (width - 1) == 0 || y % (height - 1) == 0;
        assert!(
            screen
                .enumerate_pixels()
                .all(|(x, y, pixel)| !on_edge(x, y) || pixel[0] == 15)
        );
        let has_corner_mark = |screen: &GrayImage| (0..3).all(|n| screen[(n, n + 1)][0] == 15);
        assert!(has_corner_mark(&screen), "{name}");
        for turned in [
            flip_horizontal(&screen),
            flip_vertical(&screen),
            rotate180(&screen),
        ] {
            assert!(!has_corner_mark(&turned), "{name}");
        }
    }
    let mut ramp = daemon.display("bo128128c").screen().pixels[120 * 128..][3..125].to_vec();
    ramp.dedup();
    assert_eq!(ramp, Vec::from_iter(0..16));
}

#[test]
fn show_draws_the_driven_pixels_and_fits_a_width() {
    let daemon = Daemon::simulated();
    for name in GRAPHIC_MODULES {
        daemon.lcdctl(&["-d", name, "bar", "50", "--no-border", "--size", "8x3"]);
        let shown = daemon.lcdctl(&["-d", name, "show"]);
        let rows: Vec<&str> = shown.lines().collect();
        assert!(
            rows[1].starts_with("│████ ") && rows[2].starts_with("│▀▀▀▀ "),
            "{shown}"
        );
        let narrow = daemon.lcdctl(&["-d", name, "show", "--width", "80"]);
        assert!(narrow.lines().all(|row| row.chars().count() <= 80));
        assert!(!shown.contains('\x1b'));
    }
}

#[test]
fn a_bar_in_a_row_replaces_just_that_row() {
    let daemon = Daemon::simulated();
    for (name, row_height) in [("bo2002b", 8), ("bl12864d", 10), ("bg320240f", 20)] {
        daemon.lcdctl(&["-d", name, "bar", "50%", "--row", "1", "--no-border"]);
        let screen = image_of(&daemon.display(name).screen());
        let driven = screen.enumerate_pixels().filter(|(.., pixel)| pixel[0] > 0);
        let places: Vec<(u32, u32)> = driven.map(|(x, y, _)| (x, y / row_height)).collect();
        assert!(places.iter().all(|&(_, row)| row == 1), "{name}");
        assert_eq!(
            places.iter().max(),
            Some(&(screen.width() / 2 - 1, 1)),
            "{name}"
        );
    }
}

#[test]
fn an_icon_has_the_same_size_from_lcdctl_and_from_python() {
    let (daemon, display) = only("bl12864d");
    let shades = GrayImage::from_fn(24, 24, |x, y| Luma([200 + ((x + 24 * y) % 56) as u8]));
    save(&daemon, shades, ImageFormat::Png);
    daemon.lcdctl(&["image", "picture", "--dither", "none"]);
    let icon = display.snapshot();
    assert_eq!(icon.pixels.iter().filter(|&&it| it > 0).count(), 48 * 48);
    daemon.lcdctl(&["clear"]);
    let mut python = daemon.bus.command("/usr/bin/python3");
    python.env("PYTHONPATH", project("client/python"));
    python.args([
        "-Bc",
        "import lcdd; lcdd.Display().image('picture', dither='none')",
    ]);
    run(python, b"", 0);
    assert_eq!(display.snapshot(), icon);
}
