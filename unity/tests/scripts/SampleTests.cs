// The sample, as it is compiled for each of the two input systems.

using System;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Text.RegularExpressions;
using Roomwalk;
using UnityEditor.Audio;
using UnityEngine;

static partial class Tests
{
    /// <summary>Reads the sample's mixer asset, and gives its effect's values to the real effect.</summary>
    static AudioMixerController ReadSampleMixer()
    {
        string text = File.ReadAllText(Path.Combine(Path.GetDirectoryName(hallFile), "RoomwalkMixer.mixer"));
        Func<string, string[][]> find = pattern => Regex.Matches(text, pattern).Cast<Match>()
            .Select(match => new[] { match.Groups[1].Value, match.Groups[2].Value }).ToArray();
        string[][] parameters = find(@"m_ParameterName: (.+)\n +m_GUID: (\w+)");
        Check(parameters.Select(it => it[0]).SequenceEqual(effect.Names));
        foreach (string[] it in parameters) effect.Set(it[0], float.Parse(find(it[1] + @": (\d+)").Single()[0]));
        var mixer = AudioMixerController.CreateMixerControllerAtPath("RoomwalkMixer");
        foreach (string[] group in find(@"GroupController:\n +m_Name: (\w+)\n(?:.*\n)*? +m_Volume: (\w+)").Skip(1))
            AddGroup(mixer.masterGroup, group[0], find($@"guid: {group[1]}\n +name: (\w+)").Single()[0]);
        return mixer;
    }

    static Component StartSample(bool hasInputManager)
    {
        Fake.HasInputManager = hasInputManager;
        Fake.Assets["RoomwalkHall"] = Import(hallFile);
        ReadSampleMixer();
        Type type = Assembly.Load(hasInputManager ? "Sample" : "Sample.InputSystem").GetType("Roomwalk.Samples.HallWalk");
        var walker = (Component)typeof(GameObject).GetMethod("AddComponent").MakeGenericMethod(type).Invoke(new GameObject("Walker"), null);
        Send(walker, "Start");
        SendToAll("OnEnable");
        return walker;
    }

    /// <summary>Holds keys for a second.</summary>
    static void Hold(Component walker, string keys)
    {
        Fake.HeldKeys = keys;
        Send(walker, "Update");
    }

    static void TheSampleHasTwoRoomsADoorAndFaders()
    {
        Component walker = StartSample(true);
        AudioSource[] sources = Fake.Components.OfType<AudioSource>().ToArray();
        Func<AudioSource, float[]> hear = source =>
        {
            source.outputAudioMixerGroup.audioMixer.GetFloat(source.outputAudioMixerGroup.name + "Volume", out float faderDb);
            return HearSource(source, Silence.Select((_, index) => Fake.Samples[source.clip][index / 2]).ToArray(), faderDb);
        };
        float[] knock = hear(sources[0]), tune = hear(sources[1]);
        Check(LeftnessDb(knock) > 0.5 && LeftnessDb(tune) < -0.5 && sources.All(it => it.spatialize && it.spatialBlend == 1));
        Check(Fake.Components.OfType<RoomwalkRoom>().Count(room => room.State == RoomwalkState.Ready) == 2);

        Hold(walker, "F");
        Check(Math.Abs(LevelDb(hear(sources[0])) - LevelDb(knock) + 30) < 0.01 && AreAlike(hear(sources[1]), tune));
        Hold(walker, "RG");
        Check(Math.Abs(LevelDb(hear(sources[1])) - LevelDb(tune) + 30) < 0.01 && AreAlike(hear(sources[0]), knock));
        Hold(walker, "TC");
        Check(LevelDb(hear(sources[1])) < LevelDb(tune) - 10 && !Said("error", ""));

        // A lit shader would belong to one render pipeline.
        Check(Fake.Components.OfType<Renderer>().All(it => it.sharedMaterial.shader.name == "Sprites/Default"));
        Fake.SpatializerName = "";
        Send(walker, "OnGUI");
        Check(Said("label", "Project Settings"));
    }

    static void TheSampleReadsEitherInputSystem()
    {
        foreach (bool hasInputManager in new[] { true, false })
        {
            Component walker = StartSample(hasInputManager);
            Hold(walker, "WAC");
            Check(walker.transform.position.Equals(new Vector3(-2, 0, 2)) && Fake.Components.OfType<RoomwalkDoor>().Single().openness == 0);
            EndScene();
        }
    }
}
