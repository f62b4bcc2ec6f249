//! One channel of a file, by itself.

use super::stream::{Block, Blocks, Stream};

struct OneChannel {
    blocks: Box<dyn Blocks>,
    index: usize,
    planes: Vec<Vec<f32>>,
}

impl Blocks for OneChannel {
    fn next(&mut self, planes: &mut Vec<Vec<f32>>) -> Block {
        let block = self.blocks.next(&mut self.planes);
        let frames = self.planes.first().map_or(0, Vec::len);
        *planes = vec![self.planes.get(self.index).cloned().unwrap_or_else(|| vec![0.0; frames])];
        block
    }
}

/// The stream with only this channel, from 0.
pub fn only(stream: Stream, index: usize) -> Stream {
    let blocks = Box::new(OneChannel { blocks: stream.blocks, index, planes: Vec::new() });
    Stream { blocks, channels: 1, ..stream }
}
