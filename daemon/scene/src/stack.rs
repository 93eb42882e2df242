//! The layers of one display: their order, their turns as pages, and which of them show.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use lcdd_picture::Rect;
use lcdd_protocol::{Error, ErrorKind, LayerOptions, Op, hint, limits};

use super::canvas::{Canvas, Surface};
use super::compositor::Coverage;
use super::layer::{Layer, LayerId, Owner};
use crate::font::Fonts;

pub struct Stack {
    surface: Surface,
    /// Lowest first.
    layers: Vec<Layer>,
    /// Closed layers whose pictures are still to be copied to the display's own canvas.
    left: Vec<Layer>,
    last_id: LayerId,
    /// Whose turn it is, at each priority that has pages.
    turns: BTreeMap<i32, Turn>,
    view: View,
    needs_arranging: bool,
    needs_redraw: bool,
    revision: u64,
    /// Changes whenever a kept layer may have, or its picture.
    pub(super) kept_revision: u64,
}

/// What decides which layers show, beside the layers themselves.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct View {
    pub is_under_notification: bool,
    /// Someone has lit the panel, so a dark layer covers only what its picture does.
    pub is_woken: bool,
}

#[derive(Clone, Copy)]
struct Turn {
    page: LayerId,
    /// `None` while no other page waits, or none could be seen.
    end: Option<Instant>,
    /// What was left of it when it was hidden.
    left: Option<Duration>,
}

impl Turn {
    fn of(page: &Layer) -> Self {
        Self {
            page: page.id,
            end: None,
            left: None,
        }
    }
}

impl Stack {
    pub(super) fn new(surface: Surface) -> Self {
        Self {
            surface,
            layers: Vec::new(),
            left: Vec::new(),
            last_id: 0,
            turns: BTreeMap::new(),
            view: View::default(),
            needs_arranging: false,
            needs_redraw: false,
            revision: 0,
            kept_revision: 0,
        }
    }

    pub fn all(&self) -> &[Layer] {
        &self.layers
    }

    pub fn get(&self, id: LayerId) -> Option<&Layer> {
        self.layers.iter().find(|layer| layer.id == id)
    }

    /// Changes whenever a public field of a layer may have, or one comes or goes.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Makes a layer, or finds the kept one of that name again.
    pub fn create(
        &mut self,
        owner: Owner,
        options: &LayerOptions,
        now: Instant,
    ) -> Result<LayerId, Error> {
        let name = options.name.clone().unwrap_or_default();
        let is_kept = owner.connection.is_none();
        check_name(&name, is_kept)?;
        self.needs_arranging = true;
        self.kept_revision += u64::from(is_kept);
        let is_same = |layer: &&mut Layer| is_kept && layer.owner == owner && layer.name == name;
        if let Some(layer) = self.layers.iter_mut().find(is_same) {
            layer.configure(options, &self.surface, now)?;
            return Ok(layer.id);
        }

        self.check_room(&owner)?;
        let mut layer = Layer::new(self.last_id + 1, name, owner, now);
        layer.configure(options, &self.surface, now)?;
        self.last_id = layer.id;
        self.layers.push(layer);
        Ok(self.last_id)
    }

    pub fn change(&mut self, id: LayerId, change: impl FnOnce(&mut Layer)) {
        if let Some(layer) = self.layers.iter_mut().find(|layer| layer.id == id) {
            change(layer);
            self.kept_revision += u64::from(layer.is_kept());
            self.needs_arranging = true;
        }
    }

    pub fn close_where(&mut self, is_closed: impl Fn(&Layer) -> bool) {
        for layer in self.layers.extract_if(.., |layer| is_closed(layer)) {
            self.needs_arranging = true;
            self.kept_revision += u64::from(layer.is_kept());
            if layer.leaves_picture && layer.visible && !layer.is_giving_way {
                self.left.push(layer);
            }
        }
    }

    /// The `level` that layers hold the display at. One that shows wins, and then the highest.
    pub fn held(&self, level: impl Fn(&Layer) -> Option<u8>) -> Option<u8> {
        let holders = self.layers.iter().filter(|layer| level(layer).is_some());
        level(holders.max_by_key(|layer| layer.showing)?)
    }

    /// Closes the layers that have timed out, and returns all closed ones that leave a picture.
    pub(super) fn take_left(&mut self, now: Instant) -> Vec<Layer> {
        self.close_where(|layer| layer.expiry().is_some_and(|time| time <= now));
        std::mem::take(&mut self.left)
    }

    /// Takes a surface of the same size and kind for the layers to come, and returns the canvases
    /// that were made for the old one.
    pub(super) fn set_surface(&mut self, surface: Surface) -> impl Iterator<Item = &mut Canvas> {
        self.surface = surface;
        self.layers
            .iter_mut()
            .filter_map(|layer| layer.canvas.as_mut())
    }

    pub fn shows_a_page(&self) -> bool {
        let mut layers = self.layers.iter();
        layers.any(|layer| layer.showing && is_page(layer))
    }

    /// Moves every turn on by so many pages, in order of age, or back if `steps` is negative.
    pub(super) fn turn_pages(&mut self, steps: i32) {
        for (&priority, turn) in &mut self.turns {
            let is_in_round = |layer: &&Layer| layer.priority == priority && is_page(layer);
            let pages = Vec::from_iter(self.layers.iter().filter(is_in_round));
            if let Some(at) = pages.iter().position(|page| page.id == turn.page) {
                let next = (at as i32 + steps).rem_euclid(pages.len() as i32);
                *turn = Turn::of(pages[next as usize]);
            }
        }
        self.needs_arranging = true;
    }

    pub(super) fn draw(
        &mut self,
        id: LayerId,
        ops: &[Op],
        fonts: &Fonts,
        now: Instant,
    ) -> Result<(), Error> {
        let layer = self.layers.iter_mut().find(|layer| layer.id == id);
        let layer =
            layer.ok_or_else(|| ErrorKind::UnknownObject.because("this layer was closed"))?;
        match &mut layer.canvas {
            Some(canvas) => canvas.apply(ops, fonts, now)?,
            None => {
                let mut canvas = Canvas::new(&self.surface, layer.area.width, layer.area.height);
                canvas.apply(ops, fonts, now)?;
                layer.canvas = Some(canvas);
                self.needs_arranging = true;
            }
        }
        layer.last_used = now;
        self.kept_revision += u64::from(layer.is_kept());
        self.needs_redraw |= layer.showing;
        Ok(())
    }

    /// Tells the layers that give way when the display's own picture was `drawn`.
    pub(super) fn give_way(&mut self, drawn: Option<f64>) {
        for layer in &mut self.layers {
            let must = layer.give_way_since.is_some() && drawn >= layer.give_way_since;
            self.needs_arranging |= std::mem::replace(&mut layer.is_giving_way, must) != must;
        }
    }

    pub(super) fn is_any_giving_way(&self) -> bool {
        self.layers.iter().any(|layer| layer.is_giving_way)
    }

    /// Lets time pass. Returns whether the picture may have changed since the last call.
    pub(super) fn advance(&mut self, view: View, now: Instant) -> bool {
        let must_arrange = std::mem::take(&mut self.needs_arranging)
            || self.view != view
            || self.next_turn().is_some_and(|time| time <= now);
        if must_arrange {
            self.view = view;
            self.layers.sort_by_key(|layer| (layer.priority, layer.id));
            self.pass_turns(now);
            self.mark_showing(now);
            self.revision += 1;
        }
        std::mem::take(&mut self.needs_redraw) || must_arrange
    }

    pub(super) fn showing(&self) -> impl Iterator<Item = (&Canvas, Rect)> {
        let showing = self.layers.iter().filter(|layer| layer.showing);
        showing.filter_map(|layer| Some((layer.canvas.as_ref()?, layer.area)))
    }

    pub(super) fn next_turn(&self) -> Option<Instant> {
        self.turns.values().filter_map(|turn| turn.end).min()
    }

    pub(super) fn next_expiry(&self) -> Option<Instant> {
        self.layers.iter().filter_map(Layer::expiry).min()
    }

    fn check_room(&self, owner: &Owner) -> Result<(), Error> {
        let of_user = || self.layers.iter().filter(|it| it.owner.user == owner.user);
        let owned = of_user().filter(|layer| layer.owner == *owner).count();
        let (limit, whose) = match (owned, of_user().count(), self.layers.len()) {
            (limits::LAYERS_PER_OWNER.., ..) => (limits::LAYERS_PER_OWNER, "of one owner"),
            (_, limits::LAYERS_PER_USER.., _) => (limits::LAYERS_PER_USER, "of one user"),
            (.., limits::LAYERS..) => (limits::LAYERS, "in all"),
            _ => return Ok(()),
        };
        let problem = format!("a display holds {limit} layers {whose}; close some first");
        Err(ErrorKind::LimitsExceeded.because(problem))
    }

    /// Gives each turn that is over, or whose page has gone, to the next page in order of age.
    fn pass_turns(&mut self, now: Instant) {
        let before = std::mem::take(&mut self.turns);
        for equals in self.layers.chunk_by(|a, b| a.priority == b.priority) {
            let pages = || equals.iter().filter(|layer| is_page(layer));
            let Some(first) = pages().next() else {
                continue;
            };
            let turn = match before.get(&first.priority) {
                Some(&turn)
                    if turn.end.is_none_or(|end| end > now)
                        && pages().any(|page| page.id == turn.page) =>
                {
                    turn
                }
                Some(turn) => Turn::of(pages().find(|page| page.id > turn.page).unwrap_or(first)),
                None => Turn::of(first),
            };
            self.turns.insert(first.priority, turn);
        }
    }

    /// Works down from the top, and runs the clock of a turn only where its end could be seen.
    fn mark_showing(&mut self, now: Instant) {
        let screen = self.surface.bounds();
        let mut coverage = Coverage::new(screen);
        for equals in self
            .layers
            .chunk_by_mut(|a, b| a.priority == b.priority)
            .rev()
        {
            let mut turn = self.turns.get_mut(&equals[0].priority);
            let (mut pages, mut is_page_seen, mut length) = (0, false, None);
            for layer in equals.iter_mut().rev() {
                // A page that gives way keeps its turn, in which what is under it shows.
                let is_seen = layer.is_ready()
                    && !layer.is_giving_way
                    && !self.view.is_under_notification
                    && !coverage.hides(layer.area);
                let has_turn = turn.as_ref().is_some_and(|turn| turn.page == layer.id);
                layer.set_showing(is_seen && (has_turn || !is_page(layer)), now);
                if layer.showing && layer.dark && !self.view.is_woken {
                    coverage.add(screen);
                } else if layer.showing && layer.canvas.is_some() {
                    coverage.add(layer.area);
                }
                if is_page(layer) {
                    pages += 1;
                    is_page_seen |= is_seen;
                    length = length.or(layer.turn.filter(|_| has_turn));
                }
            }
            if let Some(turn) = &mut turn {
                let left = turn.end.map(|end| end - now).or(turn.left).or(length);
                turn.left = left.filter(|_| pages > 1);
                turn.end = turn.left.filter(|_| is_page_seen).map(|left| now + left);
            }
        }
    }
}

fn is_page(layer: &Layer) -> bool {
    layer.turn.is_some() && layer.is_ready()
}

fn check_name(name: &str, is_kept: bool) -> Result<(), Error> {
    if name.len() > limits::NAME_BYTES {
        let problem = format!(
            "option \"name\": a name has {} bytes at most",
            limits::NAME_BYTES
        );
        return Err(ErrorKind::LimitsExceeded.because(problem));
    }
    let problem = match name {
        "" if is_kept => "option \"keep\" needs a \"name\" to find the layer by",
        _ if hint::printable(name) != name => "option \"name\": a name has no control characters",
        _ => return Ok(()),
    };
    Err(ErrorKind::InvalidArgs.because(problem))
}
