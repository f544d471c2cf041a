// Loads a level through a callback, shuts its door and reads its paths, which checks the layout of
// the structs and the delegate.
//
// Usage: LevelTest ROOM.wav

using System;
using System.IO;
using System.Runtime.InteropServices;
using System.Text;
using Roomwalk.Interop;
using static Roomwalk.Interop.Native;

static unsafe class LevelTest
{
    const string Text = @"{""roomwalk_level"": 1,
        ""rooms"": [{""response"": ""hall.wav"", ""plan"": [[-4, -3], [6, -3], [6, 3], [-4, 3]]}],
        ""doors"": [{""name"": ""gate"", ""position"": [6, 0, -0.5], ""width"": 1, ""height"": 2}]}";

    static void Expect(bool holds, string what)
    {
        if (!holds) throw new InvalidOperationException(what);
    }

    static void Check(int status) =>
        Expect(status == ROOMWALK_OK, Marshal.PtrToStringAnsi((IntPtr)roomwalk_status_message(status)));

    static RoomwalkLevel* Load(byte[] response)
    {
        RoomwalkLevel* level;
        byte[] text = Encoding.UTF8.GetBytes(Text);
        fixed (byte* bytes = text, pack = response)
        {
            Check(roomwalk_level_from_bytes(bytes, (UIntPtr)text.Length, (context, file, size) =>
            {
                *size = (UIntPtr)response.Length;
                return Marshal.PtrToStringAnsi((IntPtr)file) == "hall.wav" ? context : null;
            }, pack, &level));
        }
        return level;
    }

    static RoomwalkPathPoint FirstPoint(RoomwalkEngine* engine)
    {
        RoomwalkPathPoint point;
        Check(roomwalk_get_source_paths(engine, ROOMWALK_MAIN_SOURCE, &point, 1, null));
        return point;
    }

    static void Main(string[] arguments)
    {
        RoomwalkLevel* level = Load(File.ReadAllBytes(arguments[0]));
        RoomwalkEngine* engine;
        var settings = new RoomwalkSettings { size = (uint)sizeof(RoomwalkSettings), axes = ROOMWALK_AXES_UNITY, max_doors = 1 };
        uint door;
        Check(roomwalk_create(null, &settings, &engine));
        Check(roomwalk_set_level(engine, level, null, 0, &door, 1));
        roomwalk_level_release(level);

        // The level's +x is Unity's +z.
        var listener = new RoomwalkPose();
        listener.position[2] = 9;
        Check(roomwalk_set_listener(engine, &listener));
        fixed (float* source = new float[] { 0, 0, 1 }) Check(roomwalk_set_source_position(engine, ROOMWALK_MAIN_SOURCE, source));
        RoomwalkPathPoint open = FirstPoint(engine);
        Expect(open.kind == ROOMWALK_PATH_DIRECT && Math.Abs(open.length - 8) < 0.01, "the source is in sight");

        var leaky = new RoomwalkDoor { size = (uint)sizeof(RoomwalkDoor), width = 1, height = 2, transmission_db = -10 };
        leaky.pose.position[1] = -0.5f;
        leaky.pose.position[2] = 6;
        Check(roomwalk_place_door(engine, door, &leaky));
        Check(roomwalk_set_door_openness(engine, door, 0));
        Expect(Math.Abs(FirstPoint(engine).gain_db - open.gain_db + 10) < 2, "the shut door takes 10 dB");
        roomwalk_destroy(engine);
    }
}
