//! Decides where everything goes, from the size of the screen.

mod characters;
mod items;
mod overview;
mod rows;
mod stack;
#[cfg(test)]
mod tests;
mod tiles;

use super::config::Config;
use super::ruler::Ruler;
use super::screen::Screen;
use super::widget::Layout;
use items::Items;

pub use items::has_temperature;

/// All pages, in the order of their turns.
pub fn pages(config: &Config, screen: Screen, has_temperature: bool, ruler: &Ruler) -> Vec<Layout> {
    let items = Items::new(config, has_temperature);
    let mut pages = match screen {
        _ if !config.standard_pages => Vec::new(),
        _ if screen.is_character => characters::pages(&items, screen),
        _ if overview::fits(screen) => vec![overview::page(&items, screen)],
        _ => tiles::pages(&items, screen, ruler),
    };
    for page in &config.pages {
        let parts = rows::pages(&page.rows, screen, ruler).into_iter();
        pages.extend(parts.map(|part| Layout {
            schedule: page.schedule.clone(),
            ..part
        }));
    }
    pages
}
