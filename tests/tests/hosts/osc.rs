//! OSC over a real socket, with packets that are spelt out here.

use std::net::UdpSocket;
use std::thread;
use std::time::Duration;

use wavefolk_hosts::built::Built;
use wavefolk_hosts::desktop::{Running, wait_until};
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::flat;

fn padded(text: &str) -> Vec<u8> {
    [text.as_bytes(), &[0; 4][text.len() % 4..]].concat()
}

#[test]
fn the_socket_takes_every_message_however_long_it_has_been_silent() {
    let built = need!(Built::with_standalone());
    built.write("scene.toml", flat(&[("bee", "")]));
    let [socket, free] = [(); 2].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap());
    let (ours, theirs) = (socket.local_addr().unwrap(), free.local_addr().unwrap());
    drop(free);
    let words = format!("play scene.toml --no-window --osc {theirs} --osc-send {ours} -- --backend dummy");
    let _player = Running::start(built.wavefolk().args(words.split(' ')));
    socket.set_nonblocking(true).unwrap();
    let has_sent = |bytes: &[u8]| {
        let mut packet = [0; 2048];
        let mut holds = || {
            let length = socket.recv(&mut packet).ok()?;
            Some(packet[..length].windows(bytes.len()).any(|window| window == bytes))
        };
        std::iter::from_fn(&mut holds).any(|holds| holds)
    };
    wait_until("positions come", || has_sent(b"/wavefolk/bee/position"));

    // The socket is read in rounds of 4 ms. Each message is sent once, so one that is lost fails the test.
    for (step, silence) in (1u8..).zip([0, 1, 2, 3, 4, 5, 8, 13, 100, 1000]) {
        thread::sleep(Duration::from_millis(silence));
        let place = [f32::from(step), 7.5].map(f32::to_be_bytes).concat();
        socket.send_to(&[padded("/wavefolk/bee/move"), padded(",ff"), place.clone()].concat(), theirs).unwrap();
        let position = [padded("/wavefolk/bee/position"), padded(",ffi"), place].concat();
        wait_until(&format!("the move after {silence} ms is reported"), || has_sent(&position));
    }
}
