// Walls and doors.

using System;
using System.Linq;
using Roomwalk;
using UnityEngine;

static partial class Tests
{
    static readonly float[] Click = Silence.Select((_, index) => index < 2 ? 1f : 0).ToArray();
    static readonly float[] Tone = Silence.Select((_, index) =>
        (float)(Math.Sin(index / 2 * 2 * Math.PI * 300 / 48000) * Math.Sin(index / 2 * Math.PI / Plugin.Frames))).ToArray();

    static Vector2[] Polygon(params float[] xz) =>
        Enumerable.Range(0, xz.Length / 2).Select(corner => new Vector2(xz[2 * corner], xz[2 * corner + 1])).ToArray();

    static RoomwalkRoom AddZone(Vector3 microphone, Vector2[] polygon) => Add<RoomwalkRoom>(room =>
    {
        Send(room, "Reset");
        room.response = RoomwalkResponse.FromPreset("small-room");
        room.boundary = RoomwalkBoundary.Zone;
        room.transform.position = microphone;
        room.floorPolygon = polygon;
    });

    static MeshCollider AddMesh(params Vector3[] vertices) =>
        Add<MeshCollider>(it => { it.sharedMesh = new Mesh { name = "Shell", vertices = vertices }; it.convex = true; });

    static MeshCollider AddCubeMesh() =>
        AddMesh(Enumerable.Range(0, 24).Select(it => new Vector3((it & 1) - 0.5f, (it >> 1 & 1) - 0.5f, (it >> 2 & 1) - 0.5f)).ToArray());

    /// <summary>How much further than the direct sound the first reflection has come.</summary>
    static double FirstDetour(RoomwalkSource source)
    {
        Func<int> onset = () =>
        {
            float[] heard = HearSource(source, Click).Select(Math.Abs).ToArray();
            float peak = heard.Max();
            return Array.FindIndex(heard, sample => sample > peak / 4) / 2;
        };
        source.residualDb = -80;
        source.directDb = 0;
        int direct = onset();
        source.directDb = -80;
        return (onset() - direct) * 343.0 / 48000;
    }

    static void ABoxAPolygonAndAMeshReflectAlike()
    {
        // The listener is at the origin, 1.6 m above the floor, 2.4 m below the ceiling, and 3 m from the left wall.
        RoomwalkRoom room = AddZone(new Vector3(1, 0, 1), Polygon(-4, -5, 4, -5, 4, 5, -4, 5));
        RoomwalkSource source = AddSource(new Vector3(0, 0, 2));
        Func<double, bool> comesFrom = wall => Math.Abs(FirstDetour(source) - (Math.Sqrt(4 + 4 * wall * wall) - 2)) < 0.1;
        float[] polygon = HearSource(source, Noise);
        Check(comesFrom(1.6));
        room.specialWalls = new[] { new RoomwalkWall { kind = RoomwalkWallKind.Floor, absorption = 1 } };
        Check(comesFrom(2.4));
        room.specialWalls = room.specialWalls.Append(new RoomwalkWall { kind = RoomwalkWallKind.Ceiling, open = true }).ToArray();
        Check(comesFrom(3));
        room.specialWalls = room.specialWalls.Append(new RoomwalkWall { side = 3, absorption = 1 }).ToArray();
        Check(FirstDetour(source) > 7);

        source.residualDb = source.directDb = 0;
        room.specialWalls = null;
        room.floorPolygon = null;
        foreach (Collider collider in new Collider[] { Add<BoxCollider>(_ => { }), AddCubeMesh() })
        {
            collider.transform.position = new Vector3(1, 0.4f, 1);
            collider.transform.rotation = Quaternion.Euler(0, 90, 0);
            collider.transform.localScale = new Vector3(10, 4, 8);
            room.walls = collider as BoxCollider;
            room.meshWalls = collider as MeshCollider;
            Check(Math.Abs(LevelDb(HearSource(source, Noise)) - LevelDb(polygon)) < 0.1 && comesFrom(1.6));
            source.residualDb = source.directDb = 0;
        }
        // A preset has no reflections of its own.
        room.reflects = false;
        source.residualDb = source.directDb = -80;
        Check(LevelDb(HearSource(source, Noise)) < -100 && room.Error == null);
    }

    static void AConcaveRoomHidesASource()
    {
        RoomwalkRoom room = AddZone(Vector3.zero, Polygon(-1, -1, 7, -1, 7, 7, -1, 7));
        RoomwalkSource source = AddSource(new Vector3(6, 0, 6));
        source.reflectionsDb = source.residualDb = -80;
        double inSight = LevelDb(HearSource(source, Noise), 1);
        room.floorPolygon = Polygon(-1, -1, 1, -1, 1, 5, 7, 5, 7, 7, -1, 7);
        Check(LevelDb(HearSource(source, Noise), 1) < inSight - 15);
    }

    static void BadWallsAreShownAndLoseNothing()
    {
        RoomwalkRoom room = AddZone(Vector3.zero, Polygon(-3, -3, 3, -3, 3, 3, -3, 3));
        RoomwalkSource source = AddSource(new Vector3(1, 0, 2));
        float[] before = HearSource(source, Noise);
        Func<string, bool> failsWith = words =>
            AreAlike(HearSource(source, Noise), before) && room.State == RoomwalkState.Failed && room.Error.Contains(words);
        room.meshWalls = AddMesh(Vector3.zero, Vector3.forward, Vector3.one);
        Check(failsWith("flat"));
        room.meshWalls = AddCubeMesh();
        typeof(Mesh).GetProperty("isReadable").SetValue(room.meshWalls.sharedMesh, false);
        Check(failsWith("Read/Write"));
        room.meshWalls.convex = false;
        Inspect(room);
        Check(Said("Warning box", "floor polygon"));
        room.meshWalls = null;
        room.floorPolygon = Polygon(-3, -3, 3, 3, 3, -3, -3, 3);
        Check(failsWith("cross"));
    }

    /// <summary>Two rooms of 6 by 6 m, with a wall between them at z = 3.</summary>
    static RoomwalkDoor AddDoorAndRooms()
    {
        var door = Add<RoomwalkDoor>(it => it.transform.position = new Vector3(0, -0.5f, 3));
        foreach (float z in new[] { 0, 6.2f }) AddZone(new Vector3(0, 0, z), Polygon(-3, -3, 3, -3, 3, 3, -3, 3));
        return door;
    }

    static void ADoorOpensAndShuts()
    {
        RoomwalkDoor door = AddDoorAndRooms();
        RoomwalkSource source = AddSource(new Vector3(0, 0, 5));
        double whole = LevelDb(HearSource(source, Noise));
        door.openness = 0;
        Check(LevelDb(HearSource(source, Noise)) < whole - 20);

        source.reflectionsDb = source.residualDb = -80;
        Func<double> level = () => LevelDb(HearSource(source, Tone));
        double shut = level();
        door.transmissionDb = -10;
        double thin = level();
        door.transmissionDb = -25;
        door.openness = 0.5f;
        double half = level();
        door.openness = 1.02f;
        double open = level();
        Console.WriteLine($"  against an open door: half open {half - open:0.0} dB, shut {shut - open:0.0} dB");
        Check(Math.Abs(shut - open + 25) < 1 && Math.Abs(thin - open + 10) < 1 && Math.Abs(half - open + 3) < 0.5);

        // From here the source is out of sight, unless the door is wide.
        source.transform.position = new Vector3(2, 0, 5);
        double hidden = LevelDb(HearSource(source, Noise), 1);
        door.size.x = 4;
        Check(LevelDb(HearSource(source, Noise), 1) > hidden + 6);

        source.transform.position = new Vector3(0, 0, 5);
        door.openness = 0;
        Send(door, "OnDisable");
        Check(level() > open - 3 && Fake.Messages.Count == 0);
    }

    static void AMisplacedDoorSaysSo()
    {
        RoomwalkDoor door = AddDoorAndRooms();
        RoomwalkSource source = AddSource(new Vector3(0, 0, 5));
        float[] before = HearSource(source, Noise);
        door.transform.position = Vector3.zero;
        for (int frame = 0; frame < 4; frame++) Check(AreAlike(HearSource(source, Noise), before));
        Check(Fake.Messages.Count == 1 && Said("error", "joins nothing"));
        Inspect(door);
        Check(Said("Error box", "joins nothing"));

        // The rooms come to where it is.
        foreach (RoomwalkRoom room in Fake.Components.OfType<RoomwalkRoom>()) room.transform.position -= Vector3.forward * 3;
        Hear();
        Check(door.Error == null);
    }

    static void TheGizmosShowWallsAndDoors()
    {
        RoomwalkDoor door = Add<RoomwalkDoor>(it => { it.size = new Vector2(2, 3); it.openness = 0.75f; });
        DrawGizmos(door);
        Check(Fake.Cubes.SequenceEqual(new[] { new Vector3(2, 3, 0), new Vector3(0.5f, 3, 0) }));

        Fake.Lines.Clear();
        RoomwalkRoom room = Add<RoomwalkRoom>(it => { it.floorPolygon = Polygon(0, 0, 3, 0, 0, 4); it.meshWalls = AddCubeMesh(); });
        DrawGizmos(room);
        // The microphone's nose, and a prism that is 4 m high.
        var lengths = Fake.Lines.Select(line => (int)Math.Round((line[0] - line[1]).magnitude)).OrderBy(it => it);
        Check(lengths.SequenceEqual(new[] { 1, 3, 3, 4, 4, 4, 4, 4, 5, 5 }) && Said("mesh", "Shell"));
        Fake.Drag = new Vector3(1, 9, 2);
        Send(NewEditor(room), "OnSceneGUI");
        Fake.Drag = Vector3.zero;
        Check(room.floorPolygon.SequenceEqual(Polygon(1, 2, 4, 2, 1, 6)));
    }
}
