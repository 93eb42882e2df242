//! The words that options and properties take.

keywords! {
    /// How a display is addressed.
    #[derive(Default)]
    pub enum Kind ("kind") {
        /// In pixels.
        #[default]
        Graphic = "graphic",
        /// In cells of 5x8 pixels.
        Character = "character",
    }
}

keywords! {
    /// Whether a display answers.
    #[derive(Default)]
    pub enum State ("state") {
        /// The controller is being started for the first time.
        #[default]
        Starting = "starting",
        /// The last transfer went through.
        Online = "online",
        /// The last transfer failed; the daemon keeps trying.
        Offline = "offline",
    }
}

keywords! {
    /// How a bitmap's bytes hold its pixels, row by row.
    pub enum Format ("format") {
        /// Rows padded to bytes, bit 7 leftmost; 1 is a driven pixel.
        Mono1 = "mono1",
        /// One byte of brightness a pixel; 0 is black on every kind of screen.
        Gray8 = "gray8",
    }
}

keywords! {
    /// How greys that the display lacks are made up.
    pub enum Dither ("dither") {
        /// Error diffusion: best for photographs.
        FloydSteinberg = "floyd-steinberg",
        /// A fixed pattern: steady from one frame to the next.
        Ordered = "ordered",
        /// The nearest level.
        None = "none",
    }
}

keywords! {
    /// Where a line of text sits between the left and the right edge.
    pub enum Align ("alignment") {
        /// At the left edge.
        Left = "left",
        /// In the middle.
        Center = "center",
        /// At the right edge.
        Right = "right",
    }
}

keywords! {
    /// Where text sits between the top and the bottom edge.
    pub enum VerticalAlign ("vertical alignment") {
        /// At the top edge.
        Top = "top",
        /// In the middle.
        Middle = "middle",
        /// At the bottom edge.
        Bottom = "bottom",
    }
}

keywords! {
    /// What happens to text that does not fit.
    pub enum Overflow ("overflow") {
        /// It is cut off.
        Clip = "clip",
        /// It is cut off, and ends in an ellipsis.
        Ellipsis = "ellipsis",
        /// The daemon moves each long line sideways.
        Scroll = "scroll",
    }
}

keywords! {
    /// The cursor of a character display.
    pub enum Cursor ("cursor") {
        /// Hidden.
        None = "none",
        /// A steady underline.
        Underline = "underline",
        /// A blinking block.
        Block = "block",
    }
}

keywords! {
    /// The way that a bar grows.
    pub enum Direction ("direction") {
        /// From the left edge.
        Right = "right",
        /// From the right edge.
        Left = "left",
        /// From the bottom edge.
        Up = "up",
        /// From the top edge.
        Down = "down",
    }
}
