//! Pictures on a page, good and bad.

use super::*;

#[test]
fn a_qr_code_scans_and_a_picture_follows_its_file() {
    let (daemon, display) = only("bl12864d");
    let config = "[[page]]\nrows = [{ qr = 'http://{ip}' }, { picture = 'dot.pgm' }]";
    let picture = |brightness| {
        write(
            &daemon.bus,
            "etc/lcdd/dot.pgm",
            format!("P2 1 1 255 {brightness}\n"),
        )
    };
    let lit_at_the_right = || display.screen().pixels[32 * 128 + 96] == 15;
    picture(255);
    let _running = Running::start(dashboard(&daemon.bus, config));
    daemon
        .peer
        .wait_until("the picture shows", lit_at_the_right);
    daemon.lcdctl(&["screenshot", "--scale", "4", "code.png"]);
    let scan = daemon
        .bus
        .command("zbarimg")
        .args(["--nodbus", "-q", "--raw", "code.png"])
        .output();
    assert_eq!(scan.unwrap().stdout, b"http://127.0.0.1\n");
    picture(0);
    daemon.peer.wait_until("it changes", || !lit_at_the_right());
}

#[test]
fn a_picture_stands_beside_its_rows_and_characters_show_the_rows_alone() {
    let config = "[[page]]\nrows = [{ picture = 'square.pgm', beside = ['one', 'two'] }]";
    let draw = |module| {
        let (daemon, display) = only(module);
        write(&daemon.bus, "etc/lcdd/square.pgm", "P2 1 1 255 255\n");
        once(dashboard(&daemon.bus, config));
        (daemon, display)
    };
    assert_eq!(draw("bo2002b").1.rows(), ["one", "two"]);
    let screen = draw("ssd1306").1.screen();
    let lit = |x: usize| {
        screen
            .pixels
            .iter()
            .skip(x)
            .step_by(128)
            .filter(|&&level| level > 0)
            .count()
    };
    let side = (0..128).take_while(|&x| lit(x) >= 40).count();
    assert!(side >= 40 && lit(side) == 0, "{screen:?}");
    assert!((side..128).map(lit).sum::<usize>() > 50, "{screen:?}");
}

#[test]
fn a_bad_picture_neither_ends_nor_holds_up_its_page() {
    let (daemon, display) = only("ssd1306");
    let config = "page = [{ rows = [{ picture = 'pipe' }, { bar = 'level' }] }]\n\
        values.level = { file = 'level', every = '50ms' }";
    let (bus, picture) = (&daemon.bus, "etc/lcdd/pipe");
    let wait_for_pixel = |x: usize, rows: std::ops::Range<usize>, is_lit: bool| {
        daemon.peer.wait_until("the pixel is right", || {
            let pixels = display.screen().pixels;
            rows.clone().all(|y| pixels[y * 128 + x] > 0) == is_lit
        });
    };
    let page_goes_on = || {
        for (level, is_lit) in [("100", true), ("0", false)] {
            write(bus, "etc/lcdd/level", level);
            wait_for_pixel(100, 56..58, is_lit);
        }
    };
    write(bus, "etc/lcdd/level", "0");
    write(bus, picture, "no picture");
    let mut running = Running::start(dashboard(bus, config));
    assert!(running.next_line().contains("cannot show"));
    page_goes_on();
    write(bus, picture, "P2 1 1 255 255\n");
    wait_for_pixel(64, 5..40, true);

    fs::remove_file(bus.path(picture)).unwrap();
    make_pipe(bus);
    wait_for_pixel(64, 5..40, false);
    page_goes_on();
    assert_eq!(running.stop(), [""; 0]);
}

#[test]
fn a_value_chooses_a_picture_and_never_leads_to_another_folder() {
    let (daemon, display) = only("ssd1306");
    let config = "page = [{ rows = [{ picture = 'icons/{sky}.pgm' }] }]\nvalues.sky.file = 'sky'";
    for name in ["icons/sunny", "icons/deep/sunny", "secret"] {
        write(
            &daemon.bus,
            &format!("etc/lcdd/{name}.pgm"),
            "P2 1 1 255 255\n",
        );
    }
    for (sky, is_shown) in [("sunny", true), ("../secret", false), ("deep/sunny", false)] {
        write(&daemon.bus, "etc/lcdd/sky", sky);
        let log = once(dashboard(&daemon.bus, config));
        assert_eq!(display.screen().pixels[5 * 128 + 64] > 0, is_shown, "{sky}");
        assert_eq!(log.contains("cannot name a picture"), !is_shown, "{log}");
    }
}
