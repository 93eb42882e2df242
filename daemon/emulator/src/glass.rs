//! Which of a controller's outputs lies behind each pixel of a graphic screen.

use lcdd_hardware::panel::{Bonding, Panel};

use super::Screenshot;

#[derive(Clone, Copy)]
pub struct GraphicGlass {
    pub width: usize,
    pub height: usize,
    pub bonding: Bonding,
}

impl GraphicGlass {
    pub fn of(panel: &Panel) -> Self {
        Self {
            width: panel.size.0 as usize,
            height: panel.size.1 as usize,
            bonding: panel.bonding,
        }
    }

    /// The output behind pixel column `x`, of the controller's `columns`. It is also the RAM column
    /// in the normal direction.
    pub fn segment(&self, x: usize, columns: usize) -> usize {
        let column = (usize::from(self.bonding.first_column) + x) % columns;
        mirrored_if(self.bonding.columns_reversed, column, columns)
    }

    pub fn mono(&self, driven: impl Fn(usize, usize) -> bool) -> Screenshot {
        Screenshot::mono(self.width, self.height, driven)
    }
}

/// Counts `index` from the other end of `count`.
pub fn mirrored_if(mirrored: bool, index: usize, count: usize) -> usize {
    if mirrored { count - 1 - index } else { index }
}
