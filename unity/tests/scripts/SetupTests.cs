// The set-up window.

using System;
using System.Linq;
using Roomwalk;
using Roomwalk.Editing;
using UnityEditor.Audio;
using UnityEngine;

static partial class Tests
{
    /// <summary>Presses the first button whose label, or the box above which, has these words. Gives the boxes then.</summary>
    static string[] ShowWindow(string words = null)
    {
        object window = Activator.CreateInstance(typeof(RoomwalkImporter).Assembly.GetType("Roomwalk.Editing.SetupWindow"));
        foreach (string wanted in new[] { words, null })
        {
            bool isPressed = false;
            Fake.Messages.Clear();
            Fake.IsPressed = label => wanted != null && !isPressed &&
                (isPressed = label.Contains(wanted) || Fake.Messages.LastOrDefault()?.Contains(wanted) == true);
            Send(window, "OnGUI");
            Check(isPressed == (wanted != null));
        }
        return Fake.Messages.ToArray();
    }

    static AudioMixerEffectController AddEffect(AudioMixerGroupController group)
    {
        var added = new AudioMixerEffectController("Roomwalk");
        added.PreallocateGUIDs();
        group.InsertEffect(added, group.effects.Length);
        return added;
    }

    static bool IsSet(AudioMixerController mixer, AudioMixerEffectController added, string parameter, float value) =>
        effect.Names.Contains(parameter) && mixer.snapshots.All(it => added.GetValueForParameter(mixer, it, parameter) == value);

    static void TheWindowSetsUpAnEmptyProject()
    {
        Fake.SpatializerName = "";
        AddHall();
        AudioSource source = AddSource(Vector3.forward).GetComponent<AudioSource>();
        Check(ShowWindow().Length == 2 && Said("Warning box", "Project Settings") && Said("Warning box", "No mixer has"));
        Check(ShowWindow("Mend All").Single().Contains("Nothing is missing"));
        var mixer = (AudioMixerController)Fake.Assets["Assets/Roomwalk.mixer"];
        Check(Fake.SpatializerName == Ours && source.spatialize && source.outputAudioMixerGroup == mixer.masterGroup);
        Check(mixer.masterGroup.effects.Select(it => it.effectName).SequenceEqual(new[] { "Roomwalk", "Attenuation" }));
        AudioMixerEffectController added = mixer.masterGroup.effects[0];
        Check(!mixer.m_EnableSuspend && IsSet(mixer, added, "Own Groups", 1) && IsSet(mixer, added, "Rolloff", 1));
    }

    static void TheWindowMendsAMixerAndLeavesChoicesOpen()
    {
        AddHall();
        var mixer = AudioMixerController.CreateMixerControllerAtPath("Game.mixer");
        AudioMixerGroupController world = AddGroup(mixer.masterGroup, "World", "WorldDb");
        AudioMixerEffectController added = AddEffect(world);
        added.bypass = true;
        AudioSource gun = Add<AudioSource>(it =>
        {
            it.spatialize = true;
            it.spatialBlend = 0.5f;
            it.outputAudioMixerGroup = AddGroup(AddGroup(world, "Weapons", "WeaponsDb"), "Guns", "GunsDb");
        });
        AudioSource panned = Add<AudioSource>(it => it.spatialBlend = 1);
        ShowWindow();
        Check(Said("Warning box", "bypassed") && Said("Warning box", "Auto Mixer Suspend"));
        ShowWindow("Mend All");
        Check(!added.bypass && !Said("Warning box", "") && Said("Info box", "Own Groups") && Said("Info box", "Rolloff"));
        Check(IsSet(mixer, added, "Own Groups", 0) && IsSet(mixer, added, "Rolloff", 0) && !panned.spatialize);

        ShowWindow("Set Rolloff");
        ShowWindow("this 3D source");
        ShowWindow("Set Own Groups");
        Check(IsSet(mixer, added, "Own Groups", 1) && IsSet(mixer, added, "Rolloff", 1) && panned.spatialize);
        Check(ShowWindow("Mend All").Single().Contains("after Attenuation") && panned.outputAudioMixerGroup == world);
        Check(gun.GetComponent<RoomwalkSource>().faders.SequenceEqual(new[] { "GunsDb", "WeaponsDb" }));
    }

    static void TheWindowSaysWhatItCannotMend()
    {
        var main = AudioMixerController.CreateMixerControllerAtPath("Main.mixer");
        var inner = AudioMixerController.CreateMixerControllerAtPath("Inner.mixer");
        AudioMixerGroupController world = AddGroup(main.masterGroup, "World");
        inner.outputAudioMixerGroup = world;
        AddEffect(world).SetValueForParameter(main, main.startSnapshot, "Own Groups", 1);
        foreach (var group in new[] { AddGroup(inner.masterGroup, "Steps"), AddGroup(main.masterGroup, "Voices") })
            AddSource(Vector3.forward).GetComponent<AudioSource>().outputAudioMixerGroup = group;
        AddSource(Vector3.forward).slot = 3;
        Add<RoomwalkDoor>(_ => { });
        ShowWindow("Mend All");
        Check(Said("Warning box: Voices:", "below World") && Said("Info box", "Expose the volume of Steps"));
        Check(Said("Warning box", "Slot 3") && Said("Warning box", "no room") && Said("Warning box", "only zones"));

        // Another vendor's spatializer is not replaced unasked.
        EndScene();
        Fake.SpatializerName = "Another";
        Add<AudioSource>(it => it.spatialize = true);
        Add<RoomwalkRoom>(_ => { });
        ShowWindow("Mend All");
        Check(Fake.SpatializerName == "Another" && Said("Info box", "Project Settings") && Said("Warning box", "a preset"));
    }
}
