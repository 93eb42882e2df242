//! A scene on a clock that the test moves.

mod darkness;
mod deadline;
mod giving_way;
mod layers;
mod leaving;
mod notifications;
mod saved;
mod scrolling;

use std::time::Duration;

use lcdd_protocol::{ErrorKind, LayerOptions, Overflow, limits};

use super::*;

struct TestScene {
    scene: Scene,

    start: Instant,
    now: Instant,
}

impl TestScene {
    /// One row of ten cells.
    fn new() -> Self {
        Self::cells(10, 1)
    }

    fn cells(width: i32, height: i32) -> Self {
        let medium = Medium::Cells {
            slots: 8,
            rom: Rom::St7036,
            double_height: true,
        };
        Self::on(width, height, medium)
    }

    fn pixels(width: i32, height: i32) -> Self {
        let medium = Medium::Pixels {
            grey: false,
            emissive: false,
            font: "6x10".to_owned(),
        };
        Self::on(width, height, medium)
    }

    fn on(width: i32, height: i32, medium: Medium) -> Self {
        let surface = Surface {
            width,
            height,
            medium,
            scroll_step: Duration::from_millis(100),
        };
        let start = Instant::now();
        Self {
            scene: Scene::new(surface, Fonts::builtin()),

            start,
            now: start,
        }
    }

    fn create(&mut self, options: &LayerOptions) -> Result<LayerId, Error> {
        let connection = (options.keep != Some(true)).then(|| ":1.1".to_owned());
        self.scene.layers.create(
            Owner {
                user: 0,
                connection,
            },
            options,
            self.now,
        )
    }

    fn layer(&mut self, text: &str, options: LayerOptions) -> LayerId {
        let id = self.create(&options).unwrap();
        self.draw(Some(id), text, TextOptions::new());
        id
    }

    fn draw(&mut self, layer: Option<LayerId>, text: &str, options: TextOptions) {
        self.scene
            .draw(layer, &show_text(text, options), self.now)
            .unwrap();
    }

    fn notify(&mut self, text: &str, milliseconds: i32) -> Result<(), Error> {
        self.notify_from(0, text, NotifyOptions::new().timeout_ms(milliseconds))
    }

    fn notify_from(&mut self, user: u32, text: &str, options: NotifyOptions) -> Result<(), Error> {
        let (user, connection) = (Some(user), String::new());
        self.scene
            .notify_from(Sender { user, connection }, text, options, self.now)
    }

    fn frame(&mut self) -> Frame {
        self.scene.next_frame(self.now);
        self.scene.frame(self.now)
    }

    /// The text on the display, with `|` between its rows.
    fn row(&mut self) -> String {
        let Frame::Cells(frame) = self.frame() else {
            unreachable!()
        };
        let rows = frame
            .text
            .rows()
            .map(|row| String::from_iter(row).trim_end().to_owned());
        Vec::from_iter(rows).join("|")
    }

    /// Jumps to the scene's next deadline, and returns it in milliseconds with the row then.
    fn next(&mut self) -> Option<(u128, String)> {
        self.row();
        self.now = self.scene.deadline(true)?;
        Some(((self.now - self.start).as_millis(), self.row()))
    }

    #[track_caller]
    fn expect(&mut self, changes: &[(u128, &str)]) {
        for &(time, row) in changes {
            assert_eq!(self.next(), Some((time, row.to_owned())));
        }
    }

    fn showing(&mut self) -> Vec<LayerId> {
        self.row();
        self.scene
            .layers
            .all()
            .iter()
            .filter(|layer| layer.showing)
            .map(|layer| layer.id)
            .collect()
    }
}

fn page(milliseconds: i32) -> LayerOptions {
    LayerOptions::new().duration_ms(milliseconds)
}
