//! PNG and JPEG images as terrains.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::Field;
use crate::limits::TERRAIN_SIDE;

pub fn is_picture(bytes: &[u8]) -> bool {
    matches!(image::guess_format(bytes), Ok(ImageFormat::Png | ImageFormat::Jpeg))
}

/// A cell for each pixel: its brightness, where transparent counts as black.
pub fn parse(bytes: &[u8]) -> Result<Field, String> {
    let damaged = |error: ImageError| format!("cannot read the image: {error}");
    let reader = ImageReader::with_format(Cursor::new(bytes), image::guess_format(bytes).map_err(damaged)?);
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    if width.max(height) as usize > TERRAIN_SIDE || width.min(height) == 0 {
        return Err(format!("the image is {width} x {height}, and the limit is {TERRAIN_SIDE} x {TERRAIN_SIDE}"));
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
