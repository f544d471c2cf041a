using UnityEngine;
using UnityEngine.Audio;

namespace Roomwalk.Samples
{
    /// <summary>
    /// Sets up a simulated hall with a knock in it, and a bathroom with a tune behind a door. The
    /// keys walk the camera, move the door, and pull the faders of the two sounds' mixer groups.
    /// </summary>
    public sealed class HallWalk : MonoBehaviour
    {
        const float MetresPerSecond = 2;
        const float DegreesPerSecond = 90;
        const float DecibelsPerSecond = 30;
        const int Rate = 48000;

        // The geometry that the response was simulated with, from its microphone.
        static readonly Vector3 Loudspeaker = new Vector3(-1, 0.2f, 4);
        static readonly Vector3 HallCentre = new Vector3(-0.8f, 1, 1.9f);
        static readonly Vector3 HallSize = new Vector3(9, 5, 13);
        // The bathroom is beyond the hall's right wall.
        static readonly Vector3 Doorway = new Vector3(3.8f, -0.45f, 4);
        static readonly Vector3 Bathroom = new Vector3(5.9f, 0, 4);

        AudioMixer mixer;
        RoomwalkDoor door;
        Transform leaf;
        float effectsDb, musicDb;

        void Start()
        {
            mixer = Resources.Load<AudioMixer>("RoomwalkMixer");

            RoomwalkRoom hall = Zone("Hall", Vector3.zero, Resources.Load<RoomwalkResponse>("RoomwalkHall"));
            hall.walls = Shape(PrimitiveType.Cube, HallCentre, HallSize, Color.clear).GetComponent<BoxCollider>();
            hall.walls.isTrigger = true;

            RoomwalkRoom bathroom = Zone("Bathroom", Bathroom, RoomwalkResponse.FromPreset("bathroom"));
            bathroom.floorPolygon = new[] { new Vector2(-2, -2), new Vector2(2, -2), new Vector2(2, 2), new Vector2(-2, 2) };
            bathroom.floorHeight = -1.5f;
            bathroom.ceilingHeight = 1.2f;

            door = new GameObject("Door").AddComponent<RoomwalkDoor>();
            door.transform.position = Doorway;
            door.transform.rotation = Quaternion.Euler(0, 90, 0);

            Play(Knock(), Loudspeaker, "Effects");
            Play(Tune(), new Vector3(7, 0, 4), "Music");

            var floor = new Color(0.5f, 0.5f, 0.5f, 0.4f);
            Shape(PrimitiveType.Cube, new Vector3(HallCentre.x, -1.5f, HallCentre.z), new Vector3(HallSize.x, 0.02f, HallSize.z), floor);
            Shape(PrimitiveType.Cube, new Vector3(Bathroom.x, -0.15f, Bathroom.z), new Vector3(4, 2.7f, 4), new Color(0.3f, 0.6f, 0.9f, 0.15f));
            leaf = Shape(PrimitiveType.Cube, Doorway, new Vector3(0.05f, door.size.y, door.size.x), new Color(0.6f, 0.4f, 0.2f, 0.8f)).transform;
        }

        void Update()
        {
            float seconds = Time.deltaTime;
            transform.Translate(new Vector3(Keys.Axis('A', 'D'), 0, Keys.Axis('S', 'W')) * (MetresPerSecond * seconds));
            transform.Rotate(0, Keys.Axis('Q', 'E') * DegreesPerSecond * seconds, 0);
            door.openness = Mathf.Clamp01(door.openness + Keys.Axis('C', 'O') * seconds);
            leaf.position = new Vector3(Doorway.x, Doorway.y, Doorway.z + door.openness * door.size.x);
            Pull("EffectsVolume", ref effectsDb, Keys.Axis('F', 'R'));
            Pull("MusicVolume", ref musicDb, Keys.Axis('G', 'T'));
        }

        // It only draws, since it gets no keys in a project that has only the Input System package.
        void OnGUI()
        {
            GUILayout.Label("Wear headphones. W, A, S and D walk; Q and E turn. O opens the door and C shuts it.");
            GUILayout.Label($"R and F: Effects at {effectsDb:0} dB. T and G: Music at {musicDb:0} dB.");
            if (AudioSettings.GetSpatializerPluginName() != "Roomwalk Spatializer")
                GUILayout.Label("No room is heard until Roomwalk Spatializer is chosen under Project Settings > Audio.");
        }

        void Pull(string fader, ref float levelDb, float direction)
        {
            if (direction == 0) return;
            levelDb = Mathf.Clamp(levelDb + direction * DecibelsPerSecond * Time.deltaTime, -80, 0);
            mixer.SetFloat(fader, levelDb);
        }

        static RoomwalkRoom Zone(string name, Vector3 microphone, RoomwalkResponse response)
        {
            var room = new GameObject(name).AddComponent<RoomwalkRoom>();
            room.transform.position = microphone;
            room.response = response;
            room.boundary = RoomwalkBoundary.Zone;
            room.reflects = true;
            return room;
        }

        /// <summary>The group's fader moves the direct sound, and the room follows its exposed volume.</summary>
        void Play(AudioClip clip, Vector3 position, string category)
        {
            var source = Shape(PrimitiveType.Sphere, position, Vector3.one * 0.4f, Color.yellow).AddComponent<AudioSource>();
            source.outputAudioMixerGroup = mixer.FindMatchingGroups("Master/" + category)[0];
            source.clip = clip;
            source.loop = true;
            source.spatialize = true;
            source.spatialBlend = 1;
            source.gameObject.AddComponent<RoomwalkSource>().faders = new[] { category + "Volume" };
            source.Play();
        }

        static GameObject Shape(PrimitiveType type, Vector3 position, Vector3 size, Color color)
        {
            GameObject shape = GameObject.CreatePrimitive(type);
            shape.transform.position = position;
            shape.transform.localScale = size;
            // This shader needs no light, is always in a build, and draws in the built-in and the universal pipeline.
            shape.GetComponent<Renderer>().sharedMaterial = new Material(Shader.Find("Sprites/Default")) { color = color };
            return shape;
        }

        /// <summary>A second of sound: a burst of noise that dies in a few hundredths of it.</summary>
        static AudioClip Knock()
        {
            var random = new System.Random(1);
            return Clip("Knock", 1, time => time < 0.2 ? (random.NextDouble() - 0.5) * System.Math.Exp(-60 * time) : 0);
        }

        /// <summary>Four plucked notes.</summary>
        static AudioClip Tune()
        {
            double[] hertz = { 392, 494, 587, 494 };
            return Clip("Tune", 2, time =>
            {
                double age = time % 0.5, phase = 2 * System.Math.PI * hertz[(int)(2 * time)] * age;
                return 0.2 * System.Math.Exp(-14 * age) * (System.Math.Sin(phase) + System.Math.Sin(4 * phase) / 2);
            });
        }

        static AudioClip Clip(string name, int seconds, System.Func<double, double> sampleAt)
        {
            var samples = new float[seconds * Rate];
            for (int frame = 0; frame < samples.Length; frame++) samples[frame] = (float)sampleAt((double)frame / Rate);
            AudioClip clip = AudioClip.Create(name, samples.Length, 1, Rate, false);
            clip.SetData(samples, 0);
            return clip;
        }
    }
}
