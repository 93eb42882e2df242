//! Character displays of every size, with each ROM.

use lcdd_picture::{FULL, Raster};

use super::*;

const SIZES: [(i32, i32); 6] = [(8, 2), (16, 1), (16, 3), (16, 4), (20, 4), (40, 2)];
const ROMS: [Rom; 3] = [Rom::Hd44780A00, Rom::Hd44780A02, Rom::Ascii];

fn each_display(mut check: impl FnMut(TestCanvas, i32, i32)) {
    for (width, height) in SIZES {
        for rom in ROMS {
            check(hd44780(width, height, rom), width, height);
        }
    }
}

#[test]
fn text_fills_every_row_and_the_cursor_stays_on_the_display() {
    each_display(|mut canvas, width, height| {
        let line = format!("{:x<1$}", "\\~°éЖ€", width as usize);
        canvas.draw(&show(
            &line.repeat(5),
            plain().cursor(Cursor::Block).overflow(Overflow::Clip),
        ));
        assert_eq!(read(&mut canvas), vec![line; height as usize]);
        let cursor = canvas.cell_frame().cursor.unwrap();
        assert_eq!((cursor.column, cursor.row), (width - 1, height - 1));
    });
}

#[test]
fn bars_and_sparklines_are_true_to_the_pixel() {
    each_display(|mut canvas, width, height| {
        let length = |row| 5 * width - 3 - 6 * row;
        let bars = (0..height).map(|row| Op::Bar {
            area: Area::new().y(row).height(1),
            value: length(row).into(),
            options: GraphOptions::new().max(5 * width),
        });
        let pixels = canvas.draw(&Vec::from_iter(bars)).raster();
        let bars = Raster::from_fn(5 * width, 8 * height, |x, y| {
            FULL * u8::from(x < length(y / 8))
        });
        assert_eq!(pixels, bars);

        let level = |column| 1 + column * 3 % (8 * height);
        let sparkline = Op::Sparkline {
            area: Area::new(),
            values: (0..width).map(|column| level(column).into()).collect(),
            options: GraphOptions::new().min(1).max(8 * height),
        };
        let is_filled = |x: i32, y| 8 * height - y <= level(x / 5);
        let columns = Raster::from_fn(5 * width, 8 * height, |x, y| {
            FULL * u8::from(is_filled(x, y))
        });
        assert_eq!(canvas.draw(&[sparkline]).raster(), columns);
    });
}

#[test]
fn double_height_is_refused_where_the_controller_lacks_it() {
    each_display(|mut canvas, _, _| {
        let error = canvas
            .apply(&show("1", plain().double_height(true)))
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NotSupported);
        assert!(error.to_string().contains("use fit"), "{error}");
        let frame = canvas.draw(&show("CPU", plain().fit(true))).cell_frame();
        assert_eq!((frame.double_height, &*rows(&frame)[0]), (false, "CPU"));
    });
}

#[test]
fn the_roms_full_block_takes_no_slot() {
    let mut canvas = hd44780(16, 2, Rom::Hd44780A00);
    canvas.draw(&[
        icons(0, &[1, 2, 3, 4, 5, 6, 7, 8]),
        bar(Area::at(0, 0, 4, 1), 70.0),
    ]);
    assert_eq!(canvas.cell_frame().codes.items()[..4], *b"\xff\xff\xff ");
}
