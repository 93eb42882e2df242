//! Layers that give way to the display's own canvas.

use super::*;

impl TestScene {
    fn own(&mut self, text: &str) -> String {
        self.draw(None, text, TextOptions::new());
        self.row()
    }

    fn wait(&mut self, milliseconds: u64) {
        self.now += Duration::from_millis(milliseconds);
    }

    fn giving_way(&self, options: LayerOptions) -> LayerOptions {
        options.give_way_since(base::seconds(self.now))
    }
}

#[test]
fn a_layer_gives_way_to_later_drawings_until_a_clear_has_stood() {
    let mut scene = TestScene::new();
    scene.own("before");
    scene.wait(100);
    scene.layer("status", scene.giving_way(LayerOptions::new()));
    assert_eq!(scene.row(), "status");
    assert_eq!(scene.own(""), "status");
    assert_eq!(scene.next(), None);

    assert_eq!(scene.own("Hello"), "Hello");
    assert_eq!(scene.own(""), "");
    scene.wait(1900);
    assert_eq!(scene.row(), "");
    assert_eq!(scene.own("again"), "again");
    assert_eq!(scene.next(), None);
    scene.own("");
    scene.wait(1000);
    scene.own("");
    scene.expect(&[(4000, "status")]);
}

#[test]
fn other_pages_take_turns_with_what_a_page_gives_way_to() {
    let mut scene = TestScene::new();
    for text in ["one", "two"] {
        scene.layer(text, scene.giving_way(page(100)));
    }
    assert_eq!(scene.own("Hello"), "Hello");
    assert_eq!(scene.next(), None);
    scene.layer("weather", page(100));
    scene.expect(&[(100, "Hello"), (200, "weather"), (300, "Hello")]);
}

#[test]
fn a_picture_that_is_left_counts_as_drawn_unless_a_background_left_it() {
    let mut scene = TestScene::new();
    let status = scene.layer("status", scene.giving_way(LayerOptions::new()));
    let leave = |scene: &mut TestScene, text, options: LayerOptions| {
        scene.layer(text, options.leave_picture(true));
        scene.row();
        scene.scene.layers.close_where(|layer| layer.id != status);
        scene.row()
    };
    assert_eq!(leave(&mut scene, "script", LayerOptions::new()), "script");
    let always = LayerOptions::new().give_way_since(0);
    assert_eq!(leave(&mut scene, "unseen", always), "script");
    scene.wait(1);
    let background = scene.giving_way(LayerOptions::new());
    assert_eq!(leave(&mut scene, "pattern", background), "status");
    scene.scene.layers.close_where(|_| true);
    assert_eq!(scene.row(), "pattern");
}
