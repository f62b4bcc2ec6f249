use proptest::prelude::*;
use proptest::sample::select;

use super::parse;
use crate::problem::Place;
use crate::scene::text;
use crate::seeded::config;
use crate::terrain::{Field, Kind};

#[track_caller]
fn refused(text: &str, (line, column): (u32, u32), words: &str) {
    let problem = parse(text).expect_err("the grid is at fault");
    assert!(problem.place == Place { line, column } && problem.message.contains(words), "{problem}");
}

#[test]
fn a_grid_saved_as_people_save_it_equals_the_clean_one() {
    let clean = (Field::new(3, 2, vec![0.5, -1.0, 2.0, 0.0, 1.25, 3.0]), Kind::Float);
    let forms = [
        "3 2 float\n0.5 -1 2\n0 1.25 3\n",
        "3,2,FLOAT\n0.5,-1,2\n0,1.25,3",
        "3 2 Float\n0.5, -1, 2,\n0, 1.25, 3,\n",
        "sep=;\n3;2;float;;\n0,5;-1;2;;\n;;;;\n0;1,25;3;;\n",
        "3\t2\tfloat\n0,5\t-1\t2\n0\t1,25\t3\n",
        "0,5 -1 2\n0 1,25 3\n",
        "   .5    −1    +2\n  0e0  1.25   3.0  \n",
        "\"0,5\",\"-1\",\"2\",\"\"\n\"0\",\"1,25\",\"3\",\"\"\n",
        "My hills, take 2\n\n3 2 float\n\n0.5 -1 2\n\n0 1.25 3\n\n",
        "Level 1\n0.5 -1 2\n0 1.25 3\n",
        "3x2 hills\nx0,x1,x2\n0.5,-1,2\n0,1.25,3\n",
        "# hills; 3, 2\n0.5 -1 2 # top\n// bottom\n0 1.25 3\n",
        "```text\n0.5 -1 2\n0 1.25 3\n```\n",
        "|0.5|-1|2|\n|0|1.25|3|\n",
        "| a | b | c |\n|---|:-:|--:|\n| 0.5 | -1 | 2 |\n| 0 | 1.25 | 3 |\n",
        "| 0.5 | -1 | 2 |\n| --- | --- | --- |\n| 0 | 1.25 | 3 |\n",
        "3 2\n0.5 -1 2\n0 1.25 3\n",
    ];
    for form in forms {
        let windows = format!("\u{feff}{}", form.replace('\n', "\r\n"));
        let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
        for bytes in [form.as_bytes(), windows.as_bytes(), &utf16, &utf16[2..]] {
            assert_eq!(parse(&text::decode(bytes).unwrap()).as_ref(), Ok(&clean), "{form}");
        }
    }
}

#[test]
fn the_type_is_the_headers_or_else_the_narrowest() {
    assert_eq!(parse("2 1 Binary\nTRUE false").unwrap(), (Field::new(2, 1, vec![1.0, 0.0]), Kind::Bool));
    let kinds = ["0 1", "0 7", "0 0.5", "2 1 int\n0 1", "2 1 float\n0 1"].map(|text| parse(text).unwrap().1);
    assert_eq!(kinds, [Kind::Bool, Kind::Int, Kind::Float, Kind::Int, Kind::Float]);
}

#[test]
fn a_first_row_that_could_be_a_header_stays_a_row() {
    assert_eq!(parse("2 2\n0 1\n1 0").unwrap().0, Field::new(2, 3, vec![2.0, 2.0, 0.0, 1.0, 1.0, 0.0]));
}

#[test]
fn ragged_rows_and_bad_cells_are_named_with_line_and_column() {
    refused("1 2 3\n\n4 5\n", (3, 4), "has 2 cells, but the first row has 3");
    refused("1,2\n3,4,5\n", (2, 5), "has 3 cells");
    refused("Title\n1 2 3\n4 é 6\n", (3, 3), "`é`");
    refused("x 2 3\n4 5 6\n", (1, 1), "`x`");
    refused("about 1,2,3\n4,5,6\n", (1, 1), "`about");
    refused("about 1 2 3\n4 5 6\n", (1, 1), "`about`");
    refused("1;1.250,5\n", (1, 3), "thousands");
    refused("1,,3\n4,5,6\n", (1, 3), "empty");
    refused("|1|2|\n||4|\n", (2, 2), "empty");
    refused("1,2\n#N/A,4\n", (2, 1), "`#N/A`");
    refused("1 nan\n", (1, 3), "finite");
    refused("1 1e39\n", (1, 3), "finite");
    refused("2 1 bool\n1 2\n", (2, 3), "bool");
    refused("2 1 int\n1 2.5\n", (2, 3), "whole");
    refused("2 1 int\n1\t2,000\n", (2, 3), "thousands");
    refused("2 1 flaot\n1 2\n", (1, 5), "`float`");
    refused("2 3 int\n1 2 3\n4 5 6\n", (2, 5), "width, then height");
    refused("2 3 int\n1 2\n", (1, 1), "height of 3, but the grid's is 1");
    refused("# nothing\n", (1, 1), "no rows");
}

#[test]
fn an_empty_cell_between_tabs_is_named_but_tabs_may_line_cells_up() {
    refused("1\t\t0\t1\n0\t1\t\t1\n", (1, 3), "empty");
    refused("1\t\t0\t1\t# top\n0\t1\t\t1\n", (1, 3), "empty");
    refused("1\t\t3\n4\t5\t\n", (1, 3), "empty");
    refused("1\t2\t\n\t5\t6\n", (1, 5), "empty");
    refused("1\t2\t3\n\t5\t6\n", (2, 1), "empty");
    for form in [
        "1\t\t2\t\t3\n4\t\t5\t\t6\n",
        "\t1\t2\t3\t\n\t4\t5\t6\t\n",
        "\t1\t2\t3\n4\t5\t6\n",
        "1\t2\t3\t\n4\t5\t6\n",
        "1\t\t\t2\t3\n4\t5\t6\n",
        "1 \t 2\t\t3\n4\t\t5  6\n",
        "1.0000000\t2\t\t3\n4\t\t5.0000000\t6\n",
        "1.00\t2\t\t3\n4\t\t5.00\t6\n",
    ] {
        assert_eq!(
            parse(form).map(|(field, _)| field),
            Ok(Field::new(3, 2, vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0])),
            "{form}"
        );
    }
}

#[test]
fn a_first_row_of_mostly_bad_cells_is_no_title() {
    refused("1 O O\n0 1 1\n", (1, 3), "`O`");
    refused("3 2 int\n1 O O\n0 1 1\n", (2, 3), "`O`");
    refused("1 O O O\n0 1 1\n", (1, 3), "`O`");
    refused("- - 1\n0 1 1\n1 1 0", (1, 1), "`-`");
    refused("n/a,NULL,1\n0,1,1\n", (1, 1), "`n/a`");
    refused("T F T\n1 0 1\n", (1, 1), "`T`");
    refused("ture 1\n0 1\n", (1, 1), "`ture`");
    refused("x 1\n0 1\n", (1, 1), "`x`");
}

#[test]
fn a_title_may_have_as_many_words_as_the_grid_has_columns() {
    for title in ["Level 1", "My maze 2", "Level 1 part 2", "3x3 maze", "迷路 1", "x y z", "c0 c1 c2", "No way out"] {
        let width = title.split(' ').count();
        let field = parse(&format!("{title}\n{}", "7 ".repeat(width))).map(|(field, _)| field);
        assert_eq!(field, Ok(Field::new(width, 1, vec![7.0; width])), "{title}");
    }
}

#[test]
fn an_oversized_grid_is_refused_by_its_limit() {
    assert_eq!(parse(&"0 ".repeat(2048)).unwrap().0.width(), 2048);
    assert_eq!(parse(&"0\n".repeat(2048)).unwrap().0.height(), 2048);
    refused("100000 100000 float\n1 2\n", (1, 1), "limit of 2048");
    refused(&"0 ".repeat(2049), (1, 1), "limit of 2048");
    refused(&"0 ".repeat(1_000_000), (1, 1), "limit of 2048");
    refused(&" \n".repeat(1_000_000), (32_769, 1), "limit of 32768");
    refused(&"0\n".repeat(1_000_000), (2049, 1), "limit of 2048");
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn any_grid_comes_back_from_any_spelling(
        (width, cells) in (2..6usize, 1..5usize).prop_flat_map(|(width, height)| {
            let cell = prop_oneof![(-3..6).prop_map(|whole| whole as f32), -2000f32..2000.0];
            (Just(width), prop::collection::vec(cell, width * height))
        }),
        (separator, point) in select(&[
            (" ", "."), (" ", ","), ("\t", "."), ("\t", ","), (",", "."), (", ", "."), (";", "."), ("; ", ","),
        ][..]),
        title in select(&["", "# 1 2 3\n", "A small map\n\n"][..]),
        has_header: bool,
    ) {
        let height = cells.len() / width;
        let mut text = title.to_owned();
        if has_header {
            text += &format!("{width}{separator}{height}{separator}float\n");
        }
        for row in cells.chunks(width) {
            text += &(Vec::from_iter(row.iter().map(|cell| cell.to_string().replace('.', point))).join(separator) + "\n");
        }
        prop_assert_eq!(parse(&text).map(|(field, _)| field), Ok(Field::new(width, height, cells)), "{}", text);
    }

    #[test]
    fn any_text_gives_finite_cells_or_a_place_within_it(
        pieces in prop::collection::vec(select(&[
            "0", "1", "2", "2", " ", " ", "\n", "\n", ",", ";", "\t", ".", "-", "e99", "\"", "#", "é", "int", "TRUE", "\u{a0}",
        ][..]), 0..20),
    ) {
        let text = pieces.concat();
        match parse(&text) {
            Ok((field, _)) => prop_assert!(field.cells().iter().all(|cell| cell.is_finite())),
            Err(problem) => prop_assert!(problem.place <= Place::of(&text, text.len())),
        }
    }
}

#[test]
fn an_empty_last_column_is_not_dropped_without_a_word() {
    let warning = |text| super::dropped_column(text).map(|warning| warning.to_string());
    assert!(warning("1,2,\n3,4,\n").unwrap().starts_with("1:4: the last column is empty, so the grid's width is 2"));
    assert!(warning("1;\n3;\n").is_some());
    // A header settles the width.
    assert_eq!([warning("1,2\n3,4\n"), warning("2 2 int\n1,2,\n3,4,\n")], [None, None]);
    for (text, line) in [("3 2 int\n1,2,\n3,4,\n", 2), ("1,2,3\n4,5,\n", 2)] {
        assert_eq!(parse(text).unwrap_err().to_string(), format!("{line}:4: this cell is empty: write 0"));
    }
}
