// Runs the package's scripts against the real library, or with "missing" without it.
//
// Usage: mono Tests.exe ROOM.wav [missing]

using System;
using System.Collections;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.CompilerServices;
using Roomwalk;
using Roomwalk.Editing;
using UnityEditor;
using UnityEditor.AssetImporters;
using UnityEngine;

static partial class Tests
{
    const BindingFlags Any = BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;
    const int Reflections = 1, Residual = 2;
    static readonly Vector3 Loudspeaker = new Vector3(-1, 0.2f, 4);
    static readonly Random Dice = new Random(1);
    static readonly float[] Noise = Enumerable.Range(0, 2 * Plugin.Frames).Select(_ => (float)Dice.NextDouble() - 0.5f).ToArray();

    static string hallFile;
    static Plugin effect;

    static void Main(string[] arguments)
    {
        hallFile = arguments[0];
        Fake.SetSpatializerFloat = (source, index, value) => SpatializerOf(source).Set(index, value);
        Fake.GetSpatializerFloat = (source, index) => SpatializerOf(source).Get(index);
        bool hasLibrary = arguments.Length == 1;
        Action[] tests = !hasLibrary ? new Action[] { WithoutTheLibraryEverythingIsHarmless } : new Action[]
        {
            AMovedTransformMovesTheSound, AResizedBoxMovesTheZone, TheListenerComponentTakesOver,
            TheSourceComponentReachesTheSpatializer, TheImporterKeepsTheFileAndReports,
            ABadResponseIsShownAndLosesNothing, LoadingLeavesTheMainThreadFree,
            RoomsSurviveReloadsAndAreSilentInEditMode, TheGizmoShowsTheGeometry,
            TheManualsScriptLoadsARoom, APresetNeedsNoFile, TheImporterTakesAnOrdinaryResponse,
            EveryFieldOfASourceReachesItsParameter, TheRoomFollowsACategorysFader,
            ABoxAPolygonAndAMeshReflectAlike, AConcaveRoomHidesASource, BadWallsAreShownAndLoseNothing,
            ADoorOpensAndShuts, AMisplacedDoorSaysSo, TheGizmosShowWallsAndDoors,
            TheWindowSetsUpAnEmptyProject, TheWindowMendsAMixerAndLeavesChoicesOpen, TheWindowSaysWhatItCannotMend,
            TheSampleHasTwoRoomsADoorAndFaders, TheSampleReadsEitherInputSystem,
        };
        foreach (Action test in tests)
        {
            Console.WriteLine(test.Method.Name);
            using (effect = hasLibrary ? new Plugin(Plugin.Effect) : null) test();
            EndScene();
        }
        Console.WriteLine($"scripts: {tests.Length} passed, 0 failed");
    }

    static void EndScene()
    {
        SendToAll("OnDisable");
        foreach (Plugin spatializer in Spatializers.Values) spatializer.Dispose();
        foreach (IList list in new IList[] { Fake.Components, Fake.Messages, Fake.Lines, Fake.Spheres, Fake.Cubes }) list.Clear();
        Spatializers.Clear();
        Fake.Assets.Clear();
        Fake.SpatializerName = Ours;
    }

    static void Check(bool condition, [CallerLineNumber] int line = 0)
    {
        if (!condition) throw new Exception($"line {line} failed, after: {string.Join("; ", Fake.Messages)}");
    }

    static void Send(object to, string message) => to.GetType().GetMethod(message, Any)?.Invoke(to, null);

    static void SendToAll(string message) => Fake.Components.ForEach(component => Send(component, message));

    static bool Said(string kind, string words) => Fake.Messages.Any(it => it.StartsWith(kind) && it.Contains(words));

    static T Add<T>(Action<T> setUp) where T : Component
    {
        var gameObject = new GameObject("Test");
        gameObject.AddComponent<AudioSource>();
        var component = gameObject.GetComponent<T>() ?? gameObject.AddComponent<T>();
        setUp(component);
        Send(component, "OnEnable");
        return component;
    }

    static RoomwalkResponse Import(string path, RoomwalkFormat format = RoomwalkFormat.AmbiX)
    {
        var context = new AssetImportContext();
        typeof(AssetImportContext).GetProperty("assetPath").SetValue(context, path);
        new RoomwalkImporter { options = { format = format } }.OnImportAsset(context);
        return (RoomwalkResponse)Fake.MainObject;
    }

    static void TheManualsScriptLoadsARoom()
    {
        var gameObject = new GameObject("Test");
        Fake.Switched = it => Send(it, it.enabled ? "OnEnable" : "OnDisable");
        ScriptFromTheManual(gameObject, hallFile);
        Fake.Switched = null;
        Check(gameObject.GetComponent<RoomwalkRoom>().State == RoomwalkState.Ready);
        Check(!effect.Play(Noise).SequenceEqual(Noise));
    }

    static void APresetNeedsNoFile()
    {
        foreach (string name in new[] { "small-room", "decay:0.5", "moon" })
        {
            var room = Add<RoomwalkRoom>(it => it.response = RoomwalkResponse.FromPreset(name));
            Send(room, "LateUpdate");
            RoomwalkRoom.WaitForAll();
            Check(name == "moon" ? room.Error.Contains("small-room") : room.State == RoomwalkState.Ready);
        }
    }

    static RoomwalkRoom AddHall() => Add<RoomwalkRoom>(room => room.response = Import(hallFile));

    static Type EditorOf(Component component) =>
        typeof(RoomwalkImporter).Assembly.GetType($"Roomwalk.Editing.{component.GetType().Name}Editor");

    static Editor NewEditor(Component component)
    {
        var editor = (Editor)Activator.CreateInstance(EditorOf(component));
        editor.target = component;
        return editor;
    }

    static void Inspect(Component component)
    {
        Fake.Messages.Clear();
        NewEditor(component).OnInspectorGUI();
    }

    static void DrawGizmos(Component component) =>
        EditorOf(component).GetMethod("DrawGizmos", Any).Invoke(null, new object[] { component, GizmoType.Selected });

    static float[] Hear()
    {
        SendToAll("LateUpdate");
        RoomwalkRoom.WaitForAll();
        return effect.Play(Noise);
    }

    static double LevelDb(float[] sound, int ear = 0) =>
        10 * Math.Log10(1e-30 + sound.Where((_, index) => index % 2 == ear).Sum(sample => sample * sample));

    static double LeftnessDb(float[] sound) => LevelDb(sound, 0) - LevelDb(sound, 1);

    static bool AreAlike(float[] one, float[] other) => LevelDb(one.Zip(other, (a, b) => a - b).ToArray()) < LevelDb(other) - 60;

    static void AMovedTransformMovesTheSound()
    {
        Transform place = AddHall().transform;
        effect.Set(Reflections, -80);
        effect.Set(Residual, -80);
        float[] near = Hear();
        place.position = Loudspeaker;
        Check(Math.Abs(LevelDb(near) - LevelDb(Hear()) - 6) < 0.5);
        place.position = Vector3.zero;
        place.localScale = new Vector3(3, 0.5f, 7);
        Check(AreAlike(Hear(), near));
        place.rotation = Quaternion.Euler(0, 90, 0);
        Check(LeftnessDb(Hear()) < -6);
        place.rotation = Quaternion.Euler(0, -60, 0);
        Check(LeftnessDb(Hear()) > 6);
    }

    static void AResizedBoxMovesTheZone()
    {
        RoomwalkRoom room = AddHall();
        room.boundary = RoomwalkBoundary.Zone;
        room.walls = Add<BoxCollider>(box => box.size = new Vector3(10, 6, 20));
        Add<RoomwalkListener>(listener => listener.transform.position = new Vector3(0, 0, -8));
        effect.Set(0, -80);
        double inside = LevelDb(Hear());
        Check(inside > -20);
        room.walls.size = new Vector3(10, 6, 10);
        Check(LevelDb(Hear()) < inside - 60);
        room.walls.transform.localScale = new Vector3(1, 1, 2);
        Check(Math.Abs(LevelDb(Hear()) - inside) < 0.01);
        room.walls.center = new Vector3(0, 0, 3);
        Check(LevelDb(Hear()) < inside - 60);
        room.walls.transform.rotation = Quaternion.Euler(0, 180, 0);
        Check(LevelDb(Hear()) > inside - 6);

        room.walls.size = Vector3.zero;
        Hear();
        Inspect(room);
        Check(Said("Error box", "side of the box") && Said("Warning box", "trigger"));
    }

    static void TheListenerComponentTakesOver()
    {
        AddHall();
        float[] before = Hear();
        var listener = Add<RoomwalkListener>(it => it.transform.position = new Vector3(-2, 0, 4));
        float[] moved = Hear();
        Check(LeftnessDb(moved) < -3);

        listener.hrtf = new TextAsset();
        typeof(TextAsset).GetProperty("bytes").SetValue(listener.hrtf, new byte[100]);
        Hear();
        Check(AreAlike(Hear(), moved) && Said("error", "SOFA"));
        Inspect(listener);
        Check(Said("Error box", "SOFA"));

        Send(listener, "OnDisable");
        Fake.Components.Remove(listener);
        Check(AreAlike(Hear(), before));
    }

    static void TheImporterKeepsTheFileAndReports()
    {
        RoomwalkResponse response = Import(hallFile);
        Func<string, FieldInfo> field = name => typeof(RoomwalkResponse).GetField(name, Any);
        Check(((byte[])field("bytes").GetValue(response)).SequenceEqual(File.ReadAllBytes(hallFile)) && !Said("error", ""));
        Check((int)field("version").GetValue(response) == 1);

        RoomwalkRoom room = Add<RoomwalkRoom>(it => it.response = response);
        float[] asAmbiX = Hear();
        room.response = Import(hallFile, RoomwalkFormat.FuMa);
        Check(!AreAlike(Hear(), asAmbiX));
        room.response = Import(hallFile);
        field("version").SetValue(room.response, 2);
        Hear();
        Check(room.Error.Contains("newer Roomwalk"));

        Import(Assembly.GetExecutingAssembly().Location);
        Check(Said("error", "Tests.exe"));
        Fake.SelectedPaths = new[] { "Assets/Hall.WAV", "Assets/Wall.png" };
        typeof(RoomwalkImporter).GetMethod("ImportSelection", Any).Invoke(null, null);
        Check(Said("override", "Hall.WAV") && !Said("override", "Wall.png"));
    }

    static void TheImporterTakesAnOrdinaryResponse()
    {
        // A stereo WAV file: a click, and noise that falls by 60 dB in half a second.
        const int Length = 24000;
        string path = Path.Combine(AppDomain.CurrentDomain.BaseDirectory, "Plate.wav");
        using (var file = new BinaryWriter(File.Create(path)))
        {
            foreach (int word in new[] { 0x46464952, 36 + 8 * Length, 0x45564157, 0x20746d66, 16, 0x20003, 48000, 384000, 0x200008, 0x61746164, 8 * Length })
                file.Write(word);
            for (int index = 0; index < 2 * Length; index++)
                file.Write(index / 2 == 100 ? 0.9f : index < 800 ? 0 : (float)((Dice.NextDouble() - 0.5) / 10 * Math.Pow(1e-3, index / 2.0 / Length)));
        }
        RoomwalkRoom room = Add<RoomwalkRoom>(it => it.response = Import(path, RoomwalkFormat.Auto));
        Hear();
        Check(room.State == RoomwalkState.Ready && !Said("error", ""));
        effect.Play(Noise);
        double[] tail = Enumerable.Range(0, 3).Select(_ => LevelDb(effect.Process(Silence))).ToArray();
        Check(Math.Abs(tail[0] - tail[2] - 120.0 * 2 * Plugin.Frames / 48000) < 2);
    }

    static void ABadResponseIsShownAndLosesNothing()
    {
        RoomwalkRoom room = AddHall();
        float[] before = Hear();
        room.response = RoomwalkResponse.Create(new byte[0]);
        for (int frame = 0; frame < 3; frame++) Check(AreAlike(Hear(), before));
        Check(room.State == RoomwalkState.Failed && Fake.Messages.Count(it => it.StartsWith("error")) == 1);
        Inspect(room);
        Check(Said("Error box", room.Error));

        room.response = Import(hallFile, RoomwalkFormat.FuMa);
        Check(Said("warning", "set the format"));
        Hear();
        Inspect(room);
        Check(room.State == RoomwalkState.Ready && room.Error == null && Said("Warning box", "set the format"));

        room.slots = RoomwalkSlots.Slot5;
        Check(Hear().SequenceEqual(Noise));
        Inspect(room);
        Check(Said("Warning box", "Nothing plays this room"));
        room.response = null;
        Hear();
        Check(room.State == RoomwalkState.Empty);
    }

    static void LoadingLeavesTheMainThreadFree()
    {
        // One of many has to be caught on its way, however the threads are scheduled.
        RoomwalkRoom[] rooms = Enumerable.Range(1, 4).Select(events => Add<RoomwalkRoom>(room =>
            room.response = RoomwalkResponse.Create(File.ReadAllBytes(hallFile), new RoomwalkOptions { maxEvents = events }))).ToArray();
        Check(rooms.Any(room => room.State == RoomwalkState.Loading));
        while (rooms.Any(room => room.State == RoomwalkState.Loading)) System.Threading.Thread.Sleep(1);
        Check(rooms.All(room => room.State == RoomwalkState.Ready) && !effect.Play(Noise).SequenceEqual(Noise));
    }

    static void RoomsSurviveReloadsAndAreSilentInEditMode()
    {
        RoomwalkRoom room = AddHall();
        float[] before = Hear();
        foreach (bool isPlaying in new[] { false, true, false, true })
        {
            SendToAll("OnDisable");
            Check(Hear().SequenceEqual(Noise) && room.State == RoomwalkState.Empty);
            Fake.IsPlaying = isPlaying;
            SendToAll("OnEnable");
            Check(AreAlike(Hear(), isPlaying ? before : Noise) && room.State == RoomwalkState.Ready);
        }
        // A new domain ends the rooms that the old one did not.
        AppDomain domain = AppDomain.CreateDomain("Reloaded", null, AppDomain.CurrentDomain.SetupInformation);
        domain.DoCallBack(RoomwalkRoom.WaitForAll);
        AppDomain.Unload(domain);
        Check(Hear().SequenceEqual(Noise));
    }

    static void TheGizmoShowsTheGeometry()
    {
        RoomwalkRoom room = AddHall();
        Hear();
        DrawGizmos(room);
        Check((Fake.Spheres.Single() - Loudspeaker).magnitude < 0.2);
        // The first line is the microphone's nose. The simulated floor is 1.5 m below it.
        Vector3[][] edges = Fake.Lines.Skip(1).ToArray();
        Check(edges.Count(edge => edge.All(end => Math.Abs(end.y + 1.5) < 0.5)) >= 3);
        Vector3[] ends = edges.SelectMany(edge => edge).ToArray();
        Check(ends.All(end => ends.Count(other => (other - end).magnitude < 0.01) >= 2));
    }

    static void WithoutTheLibraryEverythingIsHarmless()
    {
        RoomwalkRoom room = AddHall();
        Component[] components = { room, Add<RoomwalkListener>(_ => { }), Add<RoomwalkSource>(_ => { }), Add<RoomwalkDoor>(_ => { }) };
        SendToAll("LateUpdate");
        RoomwalkRoom.WaitForAll();
        DrawGizmos(room);
        Check(room.response != null && room.State == RoomwalkState.Empty && room.Error == null);
        Check(room.Warnings.Length == 0 && Fake.Messages.Count == 0);
        foreach (Component component in components)
        {
            Inspect(component);
            Check(Said("", "no native library"));
        }
        Check(ShowWindow().Single().Contains("no native library"));
    }
}
