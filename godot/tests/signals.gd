## Test signals, and measures of recorded stereo sound.

## A mono stream at the mix rate, which Godot therefore plays sample for sample.
static func stream(samples: PackedFloat32Array, loops := false) -> AudioStreamWAV:
	var bytes := PackedByteArray()
	# Godot also reads the frame at the loop's end.
	bytes.resize(2 * (samples.size() + 1))
	for frame in samples.size() + 1:
		bytes.encode_s16(2 * frame, roundi(samples[frame % samples.size()] * 32767.0))
	var wav := AudioStreamWAV.new()
	wav.format = AudioStreamWAV.FORMAT_16_BITS
	wav.mix_rate = frames(1.0)
	wav.data = bytes
	wav.loop_mode = AudioStreamWAV.LOOP_FORWARD if loops else AudioStreamWAV.LOOP_DISABLED
	wav.loop_end = samples.size()
	return wav


## A unit impulse, after some silence.
static func click(seconds := 0.0) -> AudioStreamWAV:
	var samples := PackedFloat32Array()
	samples.resize(frames(seconds + 0.05))
	samples[frames(seconds) + 100] = 1.0
	return stream(samples)


## A tenth of a second of noise, looped. Any whole tenths of it have the same level.
static func noise(peak := 0.25) -> AudioStreamWAV:
	var random := RandomNumberGenerator.new()
	random.seed = 1
	var samples := PackedFloat32Array()
	for frame in frames(0.1):
		samples.append(random.randf_range(-peak, peak))
	return stream(samples, true)


## The same length and as much power in each octave, as game sounds roughly have. Its two channels
## are unlike if it `is_wide`.
static func pink_noise(is_wide := false) -> AudioStreamWAV:
	var random := RandomNumberGenerator.new()
	random.seed = 2
	var bytes := PackedByteArray()
	bytes.resize(4 * (frames(0.1) + 1))
	var phases: Array[Vector2] = []
	var cycles: Array[int] = []
	for sixth in 43:
		cycles.append(roundi(10.0 * 2.0 ** (sixth / 6.0)))
		var phase := Vector2(random.randf(), random.randf()) * TAU
		phases.append(phase if is_wide else Vector2(phase.x, phase.x))
	for frame in frames(0.1) + 1:
		for side in 2:
			var sample := 0.0
			for index in cycles.size():
				sample += sin(TAU * cycles[index] * frame / frames(0.1) + phases[index][side])
			bytes.encode_s16(4 * frame + 2 * side, roundi(sample * 400.0))
	var wav := noise()
	wav.stereo = true
	wav.data = bytes
	return wav


static func tone(hertz: int) -> AudioStreamWAV:
	var samples := PackedFloat32Array()
	for frame in frames(1.0):
		samples.append(0.25 * sin(TAU * hertz * frame / frames(1.0)))
	return stream(samples, true)


static func frames(seconds: float) -> int:
	return roundi(seconds * AudioServer.get_mix_rate())


## The energy of the left and of the right channel.
static func energies(sound: PackedVector2Array) -> Vector2:
	var left := 1e-30
	var right := 1e-30
	for frame in sound:
		left += frame.x * frame.x
		right += frame.y * frame.y
	return Vector2(left, right)


static func decibels(energy: float) -> float:
	return 10.0 * log(energy) / log(10.0)


static func energy_db(sound: PackedVector2Array) -> float:
	var both := energies(sound)
	return decibels(both.x + both.y)


static func level_db(sound: PackedVector2Array) -> float:
	return energy_db(sound) - decibels(2.0 * sound.size())


static func left_over_right_db(sound: PackedVector2Array) -> float:
	var both := energies(sound)
	return decibels(both.x) - decibels(both.y)


static func peak_db(sound: PackedVector2Array) -> float:
	var peak := 1e-15
	for frame in sound:
		peak = maxf(peak, maxf(absf(frame.x), absf(frame.y)))
	return decibels(peak * peak)


static func peak_frame(sound: PackedVector2Array) -> int:
	var peak := 0
	for frame in sound.size():
		if sound[frame].length_squared() > sound[peak].length_squared():
			peak = frame
	return peak


## What is left of the difference once the peaks are in line, against the expected sound.
static func error_db(sound: PackedVector2Array, expected: PackedVector2Array) -> float:
	var shift := peak_frame(sound) - peak_frame(expected)
	var error := 1e-30
	for frame in expected.size():
		var is_recorded := frame + shift >= 0 and frame + shift < sound.size()
		var heard := sound[frame + shift] if is_recorded else Vector2.ZERO
		error += (heard - expected[frame]).length_squared()
	return decibels(error) - energy_db(expected)


static func hertz(sound: PackedVector2Array) -> float:
	var rises := 0
	for frame in range(1, sound.size()):
		rises += int(sound[frame - 1].x < 0.0 and sound[frame].x >= 0.0)
	return rises * AudioServer.get_mix_rate() / sound.size()
