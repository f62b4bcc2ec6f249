use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rosc::{OscPacket, OscType};

use super::*;
use crate::params::Control;
use crate::project::tests::{Host, TONE, scene};

fn packet(address: &str, args: &[OscType]) -> Vec<u8> {
    rosc::encoder::encode(&OscPacket::Message(OscMessage { addr: address.into(), args: args.into() })).unwrap()
}

fn send(host: &mut Host, address: &str, args: &[OscType]) {
    incoming::take(&host.project, &packet(address, args));
    host.render(0.1);
}

fn position(host: &Host, address: &str) -> Option<Vec<OscType>> {
    outgoing::positions(&host.project).into_iter().find(|message| message.addr == address).map(|message| message.args)
}

fn counts(host: &Host) -> (u64, u64) {
    (host.project.osc_status().received, host.project.osc_status().dropped)
}

#[test]
fn osc_is_off_until_it_is_turned_on_and_its_addresses_are_loopback() {
    let project = Project::new();
    assert!(!OscService::default().exchange(&project, &[]));
    assert!(project.osc().listen.ip().is_loopback() && project.osc().send_to.unwrap().ip().is_loopback());
}

#[test]
fn messages_add_move_recode_fade_and_remove_an_agent() {
    let mut host = Host::new(&scene(&[]));
    let at = |x: f32, y: f32| Some(vec![x.into(), y.into(), 0.into()]);
    send(&mut host, "/wavefolk/bee/add", &[TONE.into(), 3.into(), 4.5f32.into()]);
    assert_eq!(position(&host, "/wavefolk/bee/position"), at(3.0, 4.5));
    send(&mut host, "/wavefolk/bee/move", &[20.0f64.into(), 8i64.into()]);
    assert_eq!(position(&host, "/wavefolk/bee/position"), at(20.0, 8.0));
    send(&mut host, "/wavefolk/bee/code", &["x = world.goal;".into()]);
    send(&mut host, "/wavefolk/world/set", &["goal".into(), 7.into()]);
    assert_eq!(position(&host, "/wavefolk/bee/position"), at(7.0, 8.0));
    send(&mut host, "/wavefolk/world/goal", &[9.into()]);
    assert_eq!(position(&host, "/wavefolk/bee/position"), at(9.0, 8.0));
    send(&mut host, "/wavefolk/listener/move", &[1.into(), 2.into()]);
    assert_eq!(position(&host, "/wavefolk/listener/position"), at(1.0, 2.0));
    send(&mut host, "/wavefolk/bee/volume", &[(-6).into()]);
    assert_eq!(host.project.value(Control::Volume(0)), -6.0);
    send(&mut host, "/wavefolk/bee/remove", &[]);
    assert_eq!((position(&host, "/wavefolk/bee/position"), counts(&host)), (None, (8, 0)));
}

#[test]
fn heights_go_out_only_for_those_that_have_one() {
    let mut host = Host::new(&(scene(&[("kite", "z = 2.5;"), ("cart", "vx = 1;")]) + "[listener]\nz = -1\n"));
    host.render(0.1);
    let heights = ["kite", "cart", "listener"].map(|name| position(&host, &format!("/wavefolk/{name}/height")));
    assert_eq!(heights, [Some(vec![2.5f32.into(), 0.into()]), None, Some(vec![(-1f32).into(), 0.into()])]);
}

#[test]
fn code_stays_code_whatever_quotes_it_holds() {
    let mut host = Host::new(&scene(&[("a", "")]));
    let code = "/* '''\n[terrain]\nfile = \"grid.txt\" \"\"\" */";
    send(&mut host, "/wavefolk/a/code", &[code.into()]);
    assert_eq!(host.code("a").as_deref(), Some(code));
    assert_eq!(host.project.playing().scene.terrain.source, wavefolk_core::scene::TerrainSource::Zeros);
}

#[test]
fn bad_packets_are_dropped_and_counted() {
    let mut host = Host::new(&scene(&[("a", TONE)]));
    let before = host.project.playing().text.clone();
    let bad = [
        Vec::new(),
        b"hello".to_vec(),
        packet("/other/a/move", &[1.into(), 2.into()]),
        packet("/wavefolk/a/open", &["scene.toml".into()]),
        packet("/wavefolk/a/move", &[1.into()]),
        packet("/wavefolk/a/move", &[f32::NAN.into(), 2.into()]),
        packet("/wavefolk/nobody/move", &[1.into(), 2.into()]),
        packet("/wavefolk/nobody/remove", &[]),
        packet("/wavefolk/nobody/code", &["x = 1;".into()]),
        packet("/wavefolk/a/add", &[]),
        packet("/wavefolk/a/code", &["synth((".into()]),
        packet("/wavefolk/world/set", &["unnamed".into(), 2.into()]),
    ];
    bad.iter().for_each(|packet| incoming::take(&host.project, packet));
    assert!(host.level() > 0.01);
    assert_eq!((counts(&host), &host.project.playing().text), ((0, bad.len() as u64), &before));
}

#[test]
fn a_swarms_positions_go_out_in_bundles_that_lose_none() {
    let mut host = Host::new(&(scene(&[("a", "")]) + "count = 500\n"));
    host.render(0.1);
    let packets: Vec<_> = outgoing::packets(outgoing::positions(&host.project)).collect();
    assert!(packets.iter().all(|(packet, _)| packet.len() <= 1472 && rosc::decoder::decode_udp(packet).is_ok()));
    assert_eq!(packets.iter().map(|(_, count)| count).sum::<usize>(), 501);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 30, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_packets_are_survived(damage in proptest::collection::vec((0..64usize, any::<u8>()), 40)) {
        let mut host = Host::new(&scene(&[("a", TONE)]));
        let whole = [packet("/wavefolk/b/add", &[TONE.into(), 1.into(), 2.into()]), packet("/wavefolk/a/move", &[1f32.into(), 2f32.into()])];
        for ((at, byte), mut packet) in damage.into_iter().zip(whole.iter().cycle().cloned()) {
            let at = at % packet.len();
            packet[at] = byte;
            incoming::take(&host.project, &packet);
        }
        prop_assert!(host.level() <= 1.0 && host.project.notices().is_empty());
        prop_assert_eq!(counts(&host).0 + counts(&host).1, 40);
    }
}
