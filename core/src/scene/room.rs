//! The `[room]` table.

use super::RoomSettings;
use super::reader::Fields;

/// The furthest that the floor or the ceiling can be from z = 0, in metres.
const HIGHEST: f64 = 1000.0;
/// Metres between the floor and the ceiling, at the least.
const LOWEST: f64 = 0.1;

/// `None` for open air.
pub fn read(top: &Fields<'_>) -> Option<RoomSettings> {
    top.item("room")?;
    let (fields, default) = (top.table("room"), RoomSettings::default());
    let room = RoomSettings {
        absorption: absorption(&fields).unwrap_or(default.absorption),
        floor: fields.number("floor", 0.0..=HIGHEST).unwrap_or(default.floor),
        ceiling: fields.number("ceiling", 0.0..=HIGHEST).unwrap_or(default.ceiling),
        order: fields.whole("order", 0..=RoomSettings::HIGHEST_ORDER).unwrap_or(default.order),
        tail: fields.flag("tail").unwrap_or(default.tail),
    };
    if room.floor + room.ceiling < LOWEST {
        let message = format!("the room has no height: `floor` and `ceiling` must add up to {LOWEST} m or more");
        fields.reader.note(fields.span("ceiling"), message);
    }
    Some(room)
}

fn absorption(fields: &Fields<'_>) -> Option<[f64; 3]> {
    let value = fields.value("absorption")?;
    let share = |value| fields.reader.number("absorption", value, 0.0..=1.0);
    match value.as_array().map(Vec::from_iter).as_deref() {
        None => share(value).map(|share| [share; 3]),
        Some(&[low, mid, high]) => Some([share(low)?, share(mid)?, share(high)?]),
        Some(_) => fields.reader.expected(value.span(), "absorption", "one number, or three as [low, mid, high]"),
    }
}
