//! SVG icons, drawn at the size at which they show.

use anyhow::{Context, Result, anyhow};
use image::RgbaImage;
use resvg::tiny_skia::{Pixmap, PremultipliedColorU8, Transform};
use resvg::usvg::{ImageHrefResolver, Options, Resolvers, ShapeRendering, Tree};

use crate::placement::{Placement, Scaling};

/// A size in whole pixels with a longer side of this keeps the proportions of any drawing.
const FINE_SIDE: f32 = 65536.0;
/// A colour this close to black or white was meant as that.
const NEARLY: u8 = 64;

pub fn is_svg(text: &str) -> bool {
    let is_markup = text.trim_start().starts_with('<');
    let svg = text.find("<svg").or_else(|| text.find(":svg"));
    is_markup && svg.is_some_and(|start| !text[..start].contains("<html"))
}

pub fn warning(text: &str) -> Option<&'static str> {
    (text.contains("<text") || text.contains("<image"))
        .then_some("text and photos inside an SVG are left out; convert it to PNG to keep them")
}

/// The part of the drawing that `placement` shows, at its size on the screen.
pub fn render(text: &str, placement: &Placement) -> Result<RgbaImage> {
    let tree = parse(text.trim_start(), placement)?;
    let natural = [tree.size().width(), tree.size().height()];
    let zoom = match placement.scaling {
        Scaling::Shrink | Scaling::None => 1.0,
        _ => FINE_SIDE / natural[0].max(natural[1]),
    };
    let whole = natural.map(|side| ((side * zoom).round() as u32).max(1));
    let (part, [width, height]) = placement.measure(whole);
    let [left, top] = placement.offset(part, whole).map(|side| side as f32);
    let transform =
        Transform::from_scale(whole[0] as f32 / natural[0], whole[1] as f32 / natural[1])
            .post_translate(-left, -top)
            .post_scale(
                width as f32 / part[0] as f32,
                height as f32 / part[1] as f32,
            );

    let mut pixmap = Pixmap::new(width, height).context("it is empty")?;
    resvg::render(&tree, transform, &mut pixmap.as_mut());
    let straight = |pixel: &PremultipliedColorU8| {
        let color = pixel.demultiply();
        let rgb = [color.red(), color.green(), color.blue()];
        let [red, green, blue] = if placement.has_greys { rgb } else { snap(rgb) };
        [red, green, blue, color.alpha()]
    };
    let samples = pixmap.pixels().iter().flat_map(straight).collect();
    RgbaImage::from_raw(width, height, samples).context("it is empty")
}

/// Icons are often nearly black or nearly white, which dithering would speckle.
fn snap(rgb: [u8; 3]) -> [u8; 3] {
    let is_near = |end: &u8| rgb.iter().all(|channel| channel.abs_diff(*end) <= NEARLY);
    [0, u8::MAX]
        .into_iter()
        .find(is_near)
        .map_or(rgb, |end| [end; 3])
}

fn parse(text: &str, placement: &Placement) -> Result<Tree> {
    let options = Options {
        // Dithering would turn a smooth edge into a ragged one.
        shape_rendering: match placement.has_greys {
            true => ShapeRendering::GeometricPrecision,
            false => ShapeRendering::CrispEdges,
        },
        ..Options::default()
    };
    // A drawing must not make lcdctl open other files.
    let resolvers = Resolvers {
        image_href: ImageHrefResolver {
            resolve_data: Box::new(|_, _, _, _| None),
            resolve_string: Box::new(|_, _, _| None),
        },
    };
    Tree::from_str(text, &options, &resolvers)
        .map_err(|error| anyhow!("this SVG is damaged ({error}); save it again"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Four by two units, with the top left two by one filled.
    const FLAG: &str = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 4 2'>\
                        <path d='M0 0h2v1H0z'/></svg>";

    fn art(size: [u32; 2], scaling: Scaling) -> Vec<String> {
        let mut placement = Placement::centered(size, 0);
        placement.scaling = scaling;
        let picture = render(FLAG, &placement).unwrap();
        let ink = |pixel: &image::Rgba<u8>| if pixel[3] > 0 { '#' } else { '.' };
        picture.rows().map(|row| row.map(ink).collect()).collect()
    }

    #[test]
    fn each_scaling_draws_its_part_at_its_size() {
        let doubled = ["####....", "####....", "........", "........"];
        assert_eq!(art([8, 9], Scaling::Fit), doubled);
        assert_eq!(art([8, 9], Scaling::Shrink), ["##..", "...."]);
        assert_eq!(art([2, 2], Scaling::Fill), ["#.", ".."]);
        assert_eq!(art([2, 4], Scaling::Stretch), ["#.", "#.", "..", ".."]);
        assert_eq!(art([2, 9], Scaling::None), ["#.", ".."]);
    }

    #[test]
    fn a_web_page_with_an_icon_in_it_is_no_svg() {
        assert!(is_svg(FLAG) && is_svg(&format!("\n<!-- a -->{FLAG}")));
        assert!(!is_svg(&format!("<!DOCTYPE html><html>{FLAG}</html>")));
    }
}
