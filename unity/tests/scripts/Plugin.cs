using System;
using System.Linq;
using System.Runtime.InteropServices;

/// <summary>An instance of one of the library's plug-ins, reached by the offsets of Unity's header.</summary>
sealed unsafe class Plugin : IDisposable
{
    public const int Effect = 0, Spatializer = 1, Frames = 4096;

    public static ulong Tick;

    [DllImport("audioplugin_roomwalk")]
    static extern int UnityGetAudioEffectDefinitions(out IntPtr* definitions);

    delegate int Event(byte* state);
    delegate int ProcessCall(byte* state, float[] input, [In, Out] float[] output, uint frames, int inputs, int outputs);
    delegate int SetCall(byte* state, int index, float value);
    delegate int GetCall(byte* state, int index, out float value, IntPtr text);

    readonly IntPtr definition;
    readonly byte* state = (byte*)Marshal.AllocHGlobal(80 + 160);

    public Plugin(int kind)
    {
        UnityGetAudioEffectDefinitions(out IntPtr* definitions);
        definition = definitions[kind];
        Marshal.Copy(new byte[80 + 160], 0, (IntPtr)state, 80 + 160);
        var words = (uint*)state;
        words[0] = 80; words[1] = 48000; words[10] = 1; words[16] = Frames; words[17] = 0x010402;
        float* spatial = *(float**)(state + 56) = (float*)(state + 80);
        for (int index = 0; index < 16; index += 5) spatial[index] = spatial[16 + index] = 1;
        spatial[32] = spatial[33] = spatial[38] = 1;
        spatial[39] = 500;
        Call<Event>(64)(state);
    }

    T Call<T>(int offset) => Marshal.GetDelegateForFunctionPointer<T>(Marshal.ReadIntPtr(definition, offset));

    public void Dispose()
    {
        Call<Event>(72)(state);
        Marshal.FreeHGlobal((IntPtr)state);
    }

    public bool Set(int index, float value) => Call<SetCall>(112)(state, index, value) == 0;

    public bool Set(string name, float value) => Set(Index(name), value);

    public float Get(string name) => Get(Index(name));

    /// <summary>The names of its parameters, in their order.</summary>
    public string[] Names => Enumerable.Range(0, Marshal.ReadInt32(definition, 20))
        .Select(index => Marshal.PtrToStringAnsi(Marshal.ReadIntPtr(definition, 104) + 64 * index)).ToArray();

    int Index(string name) => Names.Select((it, index) => new { it, index }).Single(found => found.it == name).index;

    public void Place(UnityEngine.Matrix4x4 source)
    {
        for (int index = 0; index < 16; index++) ((float*)(state + 80))[16 + index] = source[index];
    }

    public float Get(int index)
    {
        Call<GetCall>(120)(state, index, out float value, IntPtr.Zero);
        return value;
    }

    /// <summary>From silence, the stereo output for a stereo input.</summary>
    public float[] Play(float[] input)
    {
        Call<Event>(80)(state);
        return Process(input);
    }

    /// <summary>The block that is at the mixer's clock.</summary>
    public float[] Process(float[] input)
    {
        var output = new float[input.Length];
        *(ulong*)(state + 8) = Tick;
        Call<ProcessCall>(88)(state, input, output, Frames, 2, 2);
        return output;
    }
}
