//! Puts the pages on a display or into a picture, and decides which of them have something to show.

pub mod check;
pub mod layers;
pub mod preview;
pub mod reload;

use std::time::Duration;

use lcdd_client::{Area, Display, Error, Op, Result};
use lcdd_images::surface::Surface;
use tokio::time::{Instant, timeout_at};

use crate::config::Config;
use crate::layout::ruler::{Ruler, Typesetter};
use crate::layout::{self, Sheet, TargetScreen};
use crate::page::{Content, Page, Row};
use crate::paint::Painter;
use crate::paint::pictures::Pictures;
use crate::values::Values;

/// All pages, laid out for one display.
pub struct Deck<'a> {
    pub pages: Vec<LaidOut>,
    values: &'a Values,
    screen: TargetScreen,
    ruler: Ruler,
    pictures: Pictures,
    /// Graphs show made-up readings.
    is_sample: bool,
}

#[derive(Default)]
pub struct LaidOut {
    pub page: Page,
    /// The rows that the sheets were made from.
    rows: Vec<Row>,
    pub sheets: Vec<Sheet>,
    /// For each sheet, whether its values were all empty when it was last looked at.
    is_blank: Vec<bool>,
}

/// The index of a page, and that of one of its sheets.
pub type SheetId = (usize, usize);

/// What should be on the display now.
pub struct Plan {
    /// The sheets that take turns.
    pub visible: Vec<SheetId>,
    pub is_dark: bool,
}

impl<'a> Deck<'a> {
    /// Each page starts with all of its rows, and so with the most sheets that it needs.
    pub async fn new(
        config: &Config,
        values: &'a Values,
        surface: Surface,
        typesetter: Typesetter,
    ) -> Result<Self> {
        let (screen, ruler) = (TargetScreen::of(&surface), Ruler::new(typesetter));
        let mut pages = Vec::new();
        let all = config.pages(&screen);
        for page in all.map_err(|error| Error::Failed(error.to_string()))? {
            let mut laid_out = LaidOut::default();
            laid_out.set_rows(page.rows.clone(), screen, &ruler).await?;
            pages.push(LaidOut { page, ..laid_out });
        }
        Ok(Self {
            pictures: Pictures::new(surface),
            is_sample: false,
            pages,
            values,
            screen,
            ruler,
        })
    }

    async fn on_display(config: &Config, values: &'a Values, display: &Display) -> Result<Self> {
        let surface = Surface::of(display.info().await?);
        Self::new(config, values, surface, Typesetter::Daemon(display.clone())).await
    }

    /// `is_waiting` tells which sheets only wait for their turn. Their values are not read.
    pub async fn plan(&mut self, is_waiting: impl Fn(SheetId) -> bool) -> Result<Plan> {
        let (mut filled, mut due) = (Vec::new(), Vec::new());
        for index in 0..self.pages.len() {
            let when = self.pages[index].page.when.as_ref();
            if when.is_some_and(|when| !when.holds(self.values)) {
                continue;
            }
            due.push(index);
            self.lay_out(index).await?;
            let LaidOut {
                sheets, is_blank, ..
            } = &mut self.pages[index];
            for (number, (sheet, is_blank)) in sheets.iter().zip(is_blank).enumerate() {
                if *is_blank || !is_waiting((index, number)) {
                    *is_blank = sheet.is_blank(self.values);
                }
                filled.extend((!*is_blank).then_some((index, number)));
            }
        }
        let page = |index: usize| &self.pages[index].page;
        let has_usual = filled.iter().any(|&(index, _)| !page(index).is_otherwise);
        let counts = |index: usize| !(page(index).is_otherwise && has_usual);
        filled.retain(|&(index, _)| counts(index));
        // A dark page's own rows are all that shows when a button lights the panel.
        if filled.iter().any(|&(index, _)| page(index).is_dark) {
            filled.retain(|&(index, _)| page(index).is_dark || page(index).is_urgent);
        }
        let has_urgent = filled.iter().any(|&(index, _)| page(index).is_urgent);
        Ok(Plan {
            is_dark: !has_urgent
                && due
                    .into_iter()
                    .any(|index| page(index).is_dark && counts(index)),
            visible: filled,
        })
    }

    pub async fn paint(&self, (page, sheet): SheetId) -> Result<Vec<Op>> {
        let painter = Painter {
            screen: self.screen,
            ruler: &self.ruler,
            values: self.values,
            pictures: &self.pictures,
            is_sample: self.is_sample,
            ops: Vec::new(),
        };
        painter.paint(&self.pages[page].sheets[sheet]).await
    }

    /// Lays a page out again if rows have come or gone.
    async fn lay_out(&mut self, index: usize) -> Result<()> {
        let this = &mut self.pages[index];
        let rows = Row::present(&this.page.rows, self.values);
        // A graph must have its readings when its turn comes.
        for row in Row::leaves(&rows) {
            if let Content::Graph(gauge) = &row.content {
                self.values.status(&gauge.source);
            }
        }
        this.set_rows(rows, self.screen, &self.ruler).await
    }

    /// Runs `update` until it has had all that it asks for. After `patience`, what is still
    /// missing shows as its fallback.
    async fn when_complete<T>(
        &mut self,
        patience: Duration,
        mut update: impl AsyncFnMut(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let end = Instant::now() + patience;
        loop {
            let (result, is_late) = (update(self).await?, Instant::now() >= end);
            // A reading may have come in the middle of the update, and change the layout.
            let is_stale = timeout_at(Instant::now(), self.values.changed.notified())
                .await
                .is_ok();
            if self.values.end_update() && !is_stale || is_late {
                return Ok(result);
            }
            if !is_stale {
                timeout_at(end, self.values.wait()).await.ok();
            }
        }
    }
}

impl LaidOut {
    async fn set_rows(
        &mut self,
        rows: Vec<Row>,
        screen: TargetScreen,
        ruler: &Ruler,
    ) -> Result<()> {
        if rows != self.rows {
            let lay_out = || layout::sheets(&rows, screen, ruler);
            self.sheets = ruler.settle(lay_out).await?;
            self.is_blank.resize(self.sheets.len(), false);
            self.rows = rows;
        }
        Ok(())
    }
}

/// `--once`: draws the page that would have the first turn on the display itself, or else clears it.
pub async fn once(config: &Config, values: &Values, display: Display) -> Result<()> {
    let mut deck = Deck::on_display(config, values, &display).await?;
    let first = async |deck: &mut Deck| {
        let Plan {
            mut visible,
            is_dark,
        } = deck.plan(|_| false).await?;
        visible.retain(|_| !is_dark);
        let urgent = visible
            .iter()
            .find(|(page, _)| deck.pages[*page].page.is_urgent);
        match urgent.or(visible.first()) {
            Some(&id) => deck.paint(id).await,
            None => Ok(vec![Op::Clear(Area::new())]),
        }
    };
    display
        .draw(&deck.when_complete(config.longest_wait(), first).await?)
        .await?;
    display.flush().await
}
