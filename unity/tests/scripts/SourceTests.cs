// Roomwalk Source, and the way in which the other tests hear spatialized sources.

using System;
using System.Collections.Generic;
using System.Linq;
using Roomwalk;
using UnityEditor.Audio;
using UnityEngine;

static partial class Tests
{
    const string Ours = "Roomwalk Spatializer";
    static float[] Silence => new float[2 * Plugin.Frames];
    static readonly Dictionary<AudioSource, Plugin> Spatializers = new Dictionary<AudioSource, Plugin>();

    static Plugin SpatializerOf(AudioSource source) =>
        Spatializers.TryGetValue(source, out Plugin found) ? found : Spatializers[source] = new Plugin(Plugin.Spatializer);

    static RoomwalkSource AddSource(Vector3 position) => Add<RoomwalkSource>(source =>
    {
        source.transform.position = position;
        Send(source, "Reset");
    });

    static AudioMixerGroupController AddGroup(AudioMixerGroupController parent, string name, string exposedAs = null)
    {
        var mixer = (AudioMixerController)parent.audioMixer;
        var group = new AudioMixerGroupController(mixer) { name = name };
        parent.children = parent.children.Append(group).ToArray();
        var exposed = new ExposedAudioParameter { guid = group.GetGUIDForVolume(), name = exposedAs };
        if (exposedAs != null) mixer.exposedParameters = mixer.exposedParameters.Append(exposed).ToArray();
        return group;
    }

    /// <summary>Two blocks of a source that plays one, after a fader of its own group and the effect.</summary>
    static float[] HearSource(Component component, float[] input, float faderDb = 0)
    {
        Plugin spatializer = SpatializerOf(component.GetComponent<AudioSource>());
        spatializer.Place(component.transform.localToWorldMatrix);
        Plugin.Tick += 48000;
        Hear();
        // It takes up the wanted output in one block, and comes to rest in the next.
        effect.Play(Silence);
        effect.Play(Silence);
        return new[] { input, Silence }.SelectMany(block =>
        {
            Plugin.Tick += Plugin.Frames;
            return effect.Process(spatializer.Process(block).Select(it => it * (float)Math.Pow(10, faderDb / 20)).ToArray());
        }).ToArray();
    }

    static void TheSourceComponentReachesTheSpatializer()
    {
        Fake.SpatializerName = "Another";
        var source = Add<RoomwalkSource>(it => { it.slot = 2; it.gainDb = -3; it.occlusion = 0.5f; it.neutral = true; });
        Plugin spatializer = SpatializerOf(source.GetComponent<AudioSource>());
        source.GetComponent<AudioSource>().spatialize = true;
        Send(source, "LateUpdate");
        Inspect(source);
        Check(spatializer.Get(0) == 0 && Said("Warning box", "Project Settings"));
        Fake.SpatializerName = Ours;
        Send(source, "OnEnable");
        Check(Enumerable.Range(0, 4).Select(spatializer.Get).SequenceEqual(new[] { 2, -3, 0.5f, 1 }));
        Send(source, "OnDisable");
        Check(Enumerable.Range(0, 4).All(index => spatializer.Get(index) == 0));
    }

    static void EveryFieldOfASourceReachesItsParameter()
    {
        var audio = new GameObject("Bare").AddComponent<AudioSource>();
        string[] names = SpatializerOf(audio).Names;
        Func<AudioSource, IEnumerable<float>> values = it => names.Select(SpatializerOf(it).Get);
        RoomwalkSource source = AddSource(Vector3.forward);
        Check(values(source.GetComponent<AudioSource>()).SequenceEqual(values(audio)));

        var changes = new Dictionary<string, Func<float>>
        {
            ["Rolloff"] = () => (int)(source.rolloff = RoomwalkRolloff.MinMax),
            ["Direct"] = () => source.directDb = -1,
            ["Reflections"] = () => source.reflectionsDb = -2,
            ["Residual"] = () => source.residualDb = -3,
            ["Whole Occlusion"] = () => source.wholeOcclusion = 0.4f,
            ["Bass Loss"] = () => source.occlusionLossDb.x = 5,
            ["Middle Loss"] = () => source.occlusionLossDb.y = 6,
            ["Treble Loss"] = () => source.occlusionLossDb.z = 7,
            ["Radius"] = () => source.radius = 8,
            ["Air Absorption"] = () => source.airAbsorption = 9,
            ["Near Field"] = () => Convert.ToSingle(source.nearField = true),
            ["Attached"] = () => Convert.ToSingle(source.attachedToListener = true),
            ["Directivity"] = () => source.directivity = 0.1f,
            ["Cone Inner"] = () => source.coneInnerAngle = 11,
            ["Cone Outer"] = () => source.coneOuterAngle = 12,
            ["Cone Level"] = () => source.coneOuterDb = -13,
            ["Priority"] = () => source.priority = 14,
        };
        Check(names.Skip(4).Except(changes.Keys).SequenceEqual(new[] { "Fader", "Has Voice" }));
        foreach (var change in changes)
        {
            float value = change.Value();
            source.Apply();
            Check(SpatializerOf(source.GetComponent<AudioSource>()).Get(change.Key) == value);
        }
        HearSource(source, Noise);
        Check(!source.HasVoice);
        Send(source, "OnDisable");
        Check(values(source.GetComponent<AudioSource>()).Take(names.Length - 1).SequenceEqual(values(audio).Take(names.Length - 1)));
    }

    static void TheRoomFollowsACategorysFader()
    {
        AddHall();
        effect.Set("Own Groups", 1);
        var mixer = AudioMixerController.CreateMixerControllerAtPath("Game.mixer");
        RoomwalkSource source = AddSource(new Vector3(1, 0, 4));
        source.GetComponent<AudioSource>().outputAudioMixerGroup = AddGroup(AddGroup(mixer.masterGroup, "World", "WorldDb"), "Guns", "GunsDb");
        source.faders = new[] { "GunsDb", "Misspelt", "WorldDb" };
        float[] full = HearSource(source, Noise);
        mixer.SetFloat("GunsDb", -8);
        mixer.SetFloat("WorldDb", -12);
        Check(AreAlike(HearSource(source, Noise, -20), full.Select(sample => sample / 10).ToArray()));
        Check(Fake.Messages.Count == 1 && Said("error", "Misspelt"));
        source.faders = null;
        Check(LevelDb(HearSource(source, Noise, -20)) > LevelDb(full) - 6);

        Plugin.Tick += Plugin.Frames;
        SpatializerOf(source.GetComponent<AudioSource>()).Process(Noise);
        Check(source.HasVoice);
    }
}
