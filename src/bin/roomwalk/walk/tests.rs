use super::*;

const PLAIN: &str = "time,x,y,z,yaw\n0,0,0,0,0\n2.5,1.5,-2,0.25,90\n";

fn walk(text: &str) -> Walk {
    Walk::parse(text.as_bytes()).unwrap().0
}

#[test]
fn spreadsheet_spellings_are_the_same_walk() {
    let spellings = [
        "\u{feff}time,x,y,z,yaw\r\n0,0,0,0,0\r\n2.5,1.5,-2,0.25,90\r\n",
        "time,x,y,z,yaw\r0,0,0,0,0\r2.5,1.5,-2,0.25,90",
        "sep=;\nMy \"walk;;\n\nTime;X;Y;Z;Yaw\n0;0;0;0;0\n;;;;\n2,5;1,5;\u{2212}2;0,25;90\n\n",
        "YAW\tz\ty\tx\tt\n0\t0\t0\t0\t0\n# turn\n90\t.25\t-2\t+1.5\t2.5e0\n",
        "\"time\",\"x\",\"y\",\"z\",\"yaw\",\n\"0\",0,0,0,0,\n\"2,5\",\"1,5\",-2,\"0,25\",90,\n",
        "# time  x   y  z  yaw\n  0 0 0 0 0\n  2.5  1.5 -2 0.25 90\n",
        "Time (ms), x [cm], y_m, z, yaw (°)\n0, 0, 0, 0, 0\n2500, 150, -2, 0.25, 90°\n",
        "note,time,x,y,z,yaw\n\"a, \"\"b\"\"\nc\",0,0,0,0,0\n5\" on,2.5,1.5,-2,0.25,90\n",
        "time, x, y, z, yaw\n0, 0, 0, 0, 0\n\"2,5\", \"1,5\", -2, \"0,25\", 90\n",
        "time,x,y,z,yaw,note\n0,0,0,0,0,\"start\n2.5,1.5,-2,0.25,90,end\n",
    ];
    for text in spellings {
        assert_eq!(walk(text), walk(PLAIN), "{text:?}");
    }
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = format!("{mark}{PLAIN}").encode_utf16().flat_map(order).collect();
            assert_eq!(Walk::parse(&bytes).unwrap().0, walk(PLAIN));
        }
    }
}

#[test]
fn mistakes_name_their_line_and_cause() {
    let mistakes = [
        ("", "no row names the columns"),
        ("0,0,0,0\n", "no row names the columns"),
        ("time,x,y,z\n", "no row after the header"),
        ("time,x,y,z\n0,0,0,0\n\n1,a,0,0\n", "line 4: x is \"a\""),
        ("time,x,y,z\n0,NaN,0,0\n", "line 2: x is \"NaN\""),
        ("time,x,y,z\n#N/A,0,0,0\n1,0,0,0\n", "line 2: time is \"#N/A\""),
        ("time,x,y,z\n0,0,0\n", "line 2: z is missing"),
        ("time,x,y,z\n0,1,5,0,0\n", "line 2: there are 5 values for 4 columns"),
        ("time,x,y,z\n1,0,0,0\n0,0,0,0\n", "line 3: time goes back"),
        ("time;x;y;z\n0,5;1.000;0;0\n", "mixes points and commas"),
        ("time,x,y,z,X\n", "two columns for x"),
        ("time,x (ft),y,z\n", "unit"),
    ];
    for (text, expected) in mistakes {
        let message = Walk::parse(text.as_bytes()).unwrap_err();
        assert!(message.contains(expected), "{text:?}: {message}");
    }
    let (_, warnings) = Walk::parse(b"time,x,y,z,jaw\n0,0,0,0,90\n").unwrap();
    assert!(warnings[0].contains("\"jaw\" is ignored"));
}

#[test]
fn poses_glide_turn_the_short_way_and_jump() {
    let walk = walk("time,x,y,z,yaw\n1,0,0,0,170\n2,2,0,0,-170\n2,5,0,0,0\n3,5,0,0,360\n");
    let at = |seconds| (walk.pose_at(seconds).position.x, walk.pose_at(seconds).angles.x);
    assert_eq!(
        [at(0.0), at(1.5), at(2.5), at(9.0)],
        [(0., 170.), (1., 180.), (5., 180.), (5., 360.)]
    );
    assert!(walk.jumps_between(1.99, 2.0) && !walk.jumps_between(2.0, 9.0));
}

#[test]
fn angles_turn_the_head_as_documented() {
    let turned = |angles, axis| Pose { angles, ..Pose::default() }.rotation() * axis;
    assert!(turned(90.0 * Vec3::X, Vec3::X).abs_diff_eq(Vec3::Y, 1e-6));
    assert!(turned(90.0 * Vec3::Y, Vec3::X).abs_diff_eq(Vec3::Z, 1e-6));
    assert!(turned(90.0 * Vec3::Z, -Vec3::Y).abs_diff_eq(-Vec3::Z, 1e-6));
}
