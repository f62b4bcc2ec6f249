//! VST3's streams as bytes in memory.

use std::cell::Cell;
use std::ffi::c_void;
use std::ptr;

use vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekCur, kIBSeekEnd};
use vst3::Steinberg::{IBStream, IBStreamTrait, kInvalidArgument, kNotImplemented, kResultOk, tresult};
use vst3::{Class, ComRef, ComWrapper};

use crate::host::guard::state::MOST_BYTES;

/// All that can be read, up to an error or the limit of a state's size. The stream need not be able to seek.
pub fn read_all(stream: ComRef<'_, IBStream>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut piece = [0u8; 16_384];
    while bytes.len() <= MOST_BYTES {
        let mut count = 0;
        // Some hosts report a short read as a failure, so only the count matters.
        // SAFETY: the piece has room for as much as is asked for.
        unsafe { stream.read(piece.as_mut_ptr().cast(), piece.len() as i32, &mut count) };
        let Some(taken) = piece.get(..count as usize).filter(|_| count > 0) else { break };
        bytes.extend_from_slice(taken);
    }
    bytes
}

/// Says whether the host took everything.
pub fn write_all(stream: ComRef<'_, IBStream>, mut bytes: &[u8]) -> bool {
    while !bytes.is_empty() {
        let mut count = 0;
        // SAFETY: the pointer and the length are those of one slice, which the stream only reads.
        unsafe { stream.write(bytes.as_ptr().cast_mut().cast(), bytes.len() as i32, &mut count) };
        let Some(rest) = bytes.get(count as usize..).filter(|_| count > 0) else { break };
        bytes = rest;
    }
    bytes.is_empty()
}

/// Calls `reader` with a stream of these bytes.
pub fn as_stream<R>(bytes: &[u8], reader: impl FnOnce(*mut IBStream) -> R) -> R {
    let stream = ComWrapper::new(MemoryStream { bytes: bytes.into(), position: Cell::new(0) });
    reader(stream.as_com_ref().map_or(ptr::null_mut(), |stream| stream.as_ptr()))
}

struct MemoryStream {
    bytes: Vec<u8>,
    position: Cell<usize>,
}

impl Class for MemoryStream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for MemoryStream {
    unsafe fn read(&self, buffer: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        let rest = &self.bytes[self.position.get()..];
        let length = rest.len().min(wanted.max(0) as usize);
        self.position.update(|position| position + length);
        // SAFETY: the reader has room for what it wants, and gives null or a place for the count.
        unsafe {
            ptr::copy_nonoverlapping(rest.as_ptr(), buffer.cast(), length);
            count.as_mut().into_iter().for_each(|count| *count = length as i32);
        }
        kResultOk
    }

    unsafe fn write(&self, _: *mut c_void, _: i32, _: *mut i32) -> tresult {
        kNotImplemented
    }

    unsafe fn seek(&self, by: i64, mode: i32, position: *mut i64) -> tresult {
        let from = match mode {
            _ if mode == kIBSeekEnd as i32 => self.bytes.len(),
            _ if mode == kIBSeekCur as i32 => self.position.get(),
            _ => 0,
        };
        let Some(to) = from.checked_add_signed(by as isize).filter(|to| *to <= self.bytes.len()) else {
            return kInvalidArgument;
        };
        self.position.set(to);
        // SAFETY: the reader gives null or a place for the position.
        unsafe { self.tell(position) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: the reader gives null or a place for the position.
        if let Some(position) = unsafe { position.as_mut() } {
            *position = self.position.get() as i64;
        }
        kResultOk
    }
}
