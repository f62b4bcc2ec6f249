//! CLAP's streams as bytes in memory.

use std::ffi::c_void;
use std::ptr;

use clap_sys::stream::{clap_istream, clap_ostream};

use crate::host::guard::state::MOST_BYTES;

/// All that can be read, up to an error or the limit of a state's size.
///
/// # Safety
///
/// `stream` must be a host's valid stream.
pub unsafe fn read_all(stream: &clap_istream) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut piece = [0u8; 16_384];
    while let Some(read) = stream.read.filter(|_| bytes.len() <= MOST_BYTES) {
        // SAFETY: the piece has room for as much as is asked for.
        let count = unsafe { read(stream, piece.as_mut_ptr().cast(), piece.len() as u64) };
        let Some(taken) = piece.get(..count as usize).filter(|_| count > 0) else { break };
        bytes.extend_from_slice(taken);
    }
    bytes
}

/// Says whether the host took everything.
///
/// # Safety
///
/// `stream` must be a host's valid stream.
pub unsafe fn write_all(stream: &clap_ostream, mut bytes: &[u8]) -> bool {
    while let Some(write) = stream.write.filter(|_| !bytes.is_empty()) {
        // SAFETY: the pointer and the length are those of one slice.
        let count = unsafe { write(stream, bytes.as_ptr().cast(), bytes.len() as u64) };
        let Some(rest) = bytes.get(count as usize..).filter(|_| count > 0) else { break };
        bytes = rest;
    }
    bytes.is_empty()
}

/// Calls `reader` with a stream of these bytes.
pub fn as_stream<R>(mut bytes: &[u8], reader: impl FnOnce(&clap_istream) -> R) -> R {
    unsafe extern "C" fn read(stream: *const clap_istream, buffer: *mut c_void, size: u64) -> i64 {
        // SAFETY: the context is the slice below, and the reader has room for `size` bytes.
        unsafe {
            let rest = &mut *(*stream).ctx.cast::<&[u8]>();
            let (piece, later) = rest.split_at(rest.len().min(size as usize));
            ptr::copy_nonoverlapping(piece.as_ptr(), buffer.cast(), piece.len());
            *rest = later;
            piece.len() as i64
        }
    }
    reader(&clap_istream { ctx: ptr::from_mut(&mut bytes).cast(), read: Some(read) })
}
