use wavefolk_core::{
    scene::{self, *},
    terrain::{self, *},
};
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let fail = |p: wavefolk_core::problem::Problem| -> ! {
        eprintln!("{p}");
        std::process::exit(1)
    };
    if a[1] == "scene" {
        let s = Scene::parse(&scene::read(a[2].as_ref()).unwrap_or_else(|p| fail(p)))
            .unwrap_or_else(|mut p| fail(p.remove(0)));
        println!(
            "{} {} {} {} {:?} {:?} {:?} {:?} {:?}",
            s.name, s.seed, s.scale, s.tempo, s.macros, s.world, s.law, s.terrain.source, s.listener.layout
        );
        for g in s.agents {
            println!("{} {:?} {} {} {:?}", g.name, g.start, g.slot, g.volume, g.code.text)
        }
        return;
    }
    let mut d = Document::parse("format = 1").unwrap();
    d.set_terrain(&if a[1] == "grid" {
        TerrainSource::File(a[2].clone())
    } else {
        TerrainSource::Samples(a[2].clone())
    })
    .unwrap();
    d.set(Section::Terrain, "slice", a[1] == "slice").unwrap();
    let t = terrain::load(
        &Scene::parse(&d.to_string()).unwrap(),
        &mut Assets::default().with_cache("/tmp/terrain-scratch/cache"),
        &Job::default(),
        &mut |_, _| Ok(0.0),
    )
    .unwrap_or_else(|p| fail(p));
    for w in t.warnings() {
        eprintln!("{w}")
    }
    println!("{}", t.to_json());
    if let Some(out) = a.get(3) {
        std::fs::create_dir_all(out).unwrap();
        std::fs::write(format!("{out}/map.png"), t.to_png()).unwrap();
        for (i, s) in t.samples().iter().enumerate() {
            let mut w = hound::WavWriter::create(
                format!("{out}/{i:03}.wav"),
                hound::WavSpec {
                    channels: 1,
                    sample_rate: s.sample_rate as u32,
                    bits_per_sample: 32,
                    sample_format: hound::SampleFormat::Float,
                },
            )
            .unwrap();
            for f in &s.frames {
                w.write_sample(*f).unwrap()
            }
        }
    }
}
