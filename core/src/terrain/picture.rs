//! PNG and JPEG images as terrains.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::field::Field;
use crate::limits::TERRAIN_SIDE;

pub fn is_picture(bytes: &[u8]) -> bool {
    matches!(image::guess_format(bytes), Ok(ImageFormat::Png | ImageFormat::Jpeg))
}

/// A cell for each pixel: its brightness, where transparent counts as black.
pub fn parse(bytes: &[u8]) -> Result<Field, String> {
    let damaged = |error: ImageError| format!("cannot read the image: {error}");
    let format = image::guess_format(bytes).map_err(damaged)?;
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    if width.max(height) as usize > TERRAIN_SIDE || width.min(height) == 0 {
        return Err(format!("the image is {width} x {height}, and the limit is {TERRAIN_SIDE} x {TERRAIN_SIDE}"));
    }
    if format == ImageFormat::Jpeg && !reaches_its_end(bytes) {
        return Err("cannot read the image: the file ends early".to_owned());
    }
    // A camera stores its pictures on their side, and says so.
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    picture.apply_orientation(orientation);
    let picture = picture.into_rgba16();
    let cells = picture.pixels().map(|pixel| {
        let [red, green, blue, alpha] = pixel.0.map(|channel| f64::from(channel) / f64::from(u16::MAX));
        // Luma, with the weights of ITU-R BT.709.
        ((0.2126 * red + 0.7152 * green + 0.0722 * blue) * alpha) as f32
    });
    Ok(Field::new(picture.width() as usize, picture.height() as usize, cells.collect()))
}

/// Whether a JPEG has its end marker (ITU-T T.81, annex B). The decoder fills in what is missing without a word.
fn reaches_its_end(mut jpeg: &[u8]) -> bool {
    loop {
        let skipped = match *jpeg {
            [] => return false,
            [0xff, 0xd9, ..] => return true,
            // A segment is passed over whole, since it may hold a thumbnail with an end of its own.
            [0xff, 0xc0..=0xcf | 0xda..=0xfe, high, low, ..] => 2 + usize::from(u16::from_be_bytes([high, low])),
            _ => 1,
        };
        jpeg = jpeg.get(skipped..).unwrap_or_default();
    }
}
