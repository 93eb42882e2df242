//! What the daemon accepts. Past a limit, a call fails with `LimitsExceeded` and changes nothing.

/// Bytes in the body of one call.
pub const CALL_BYTES: usize = 2 << 20;
/// Bytes of text in one call. The largest display shows 3,200 characters in the smallest font.
pub const TEXT_BYTES: usize = 64 << 10;
/// Characters in a line that scrolls.
pub const SCROLL_CHARACTERS: usize = 1024;
/// Lines that scroll on one canvas: every row of the largest display in the smallest font.
pub const SCROLLING_LINES: usize = 40;
/// Pixels along either side of a bitmap.
pub const BITMAP_SIDE: usize = 4096;
/// Bytes of data in one bitmap.
pub const BITMAP_BYTES: usize = 1 << 20;
/// Operations in one `Draw`.
pub const OPERATIONS: usize = 1024;
/// Processor time that one call may take to draw or measure.
pub const CALL_MILLISECONDS: usize = 1000;
/// Values in one sparkline.
pub const SPARKLINE_VALUES: usize = 4096;
/// How far from the origin the ends of a line and the centre of a circle may lie, and the largest
/// radius.
pub const SHAPE_REACH: usize = 10_000;
/// Layers on one display.
pub const LAYERS: usize = 320;
/// Of those, the layers of one Unix user. It leaves room for the other users.
pub const LAYERS_PER_USER: usize = 288;
/// Of those, the layers of one connection, or the kept ones. It leaves room for the user's other
/// programs.
pub const LAYERS_PER_OWNER: usize = 128;
/// Bytes in the name of a display, a layer, a font or a button, and in a notification's tag.
pub const NAME_BYTES: usize = 64;
/// Notifications on one display, the one that shows included.
pub const NOTIFICATIONS: usize = 64;
/// Of those, the notifications of one Unix user.
pub const NOTIFICATIONS_PER_USER: usize = 48;
/// Of those, the notifications of one connection.
pub const NOTIFICATIONS_PER_CONNECTION: usize = 32;
/// How long one notification may show. It covers everyone's picture.
pub const NOTIFICATION_MILLISECONDS: usize = 600_000;
/// Clicks in one `Turn` of an emulated knob.
pub const EMULATED_STEPS: usize = 1000;
/// Calls that wait for one display's screen, such as `Flush`.
pub const WAITING_CALLS: usize = 8192;
/// Of those, the calls that read a simulated display. Each reply may hold a whole picture.
pub const WAITING_READS: usize = 64;
/// `WaitForUpdate` calls that wait for one display. One more is not refused, but ends the oldest.
pub const WAITING_FOR_UPDATE: usize = 1024;
