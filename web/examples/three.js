// A ball that beeps as it circles through a hall. Click to start, and wear headphones.
import * as THREE from "three";
import { RoomwalkNode, loadResponse } from "roomwalk";

const renderer = new THREE.WebGLRenderer();
renderer.setSize(innerWidth, innerHeight);
document.body.append(renderer.domElement);
const camera = new THREE.PerspectiveCamera(70, innerWidth / innerHeight).translateY(1.6);
const ball = new THREE.Mesh(new THREE.SphereGeometry(0.3), new THREE.MeshNormalMaterial());
const scene = new THREE.Scene().add(ball, new THREE.GridHelper(20, 20));

const context = new AudioContext();
addEventListener("click", () => context.resume());
const roomwalk = await RoomwalkNode.create(context);
roomwalk.connect(context.destination);
// prettier-ignore
const plan = { corners: [[-10, -10], [10, -10], [10, 10], [-10, 10]], floor: 0, ceiling: 8 };
await roomwalk.addRoom(await loadResponse("preset:hall"), { plan });

const source = roomwalk.addSource({ gain: 0.3 });
const tone = new OscillatorNode(context, { type: "sawtooth" });
const beeps = new GainNode(context, { gain: 0.5 });
const pulse = new OscillatorNode(context, { type: "square", frequency: 1.5 });
pulse.connect(new GainNode(context, { gain: 0.5 })).connect(beeps.gain);
tone.connect(beeps).connect(source.input);
[tone, pulse].forEach((oscillator) => oscillator.start());

const forward = new THREE.Vector3();
renderer.setAnimationLoop((ms) => {
  ball.position.set(4 * Math.sin(ms / 1500), 1.6, -5 + 3 * Math.cos(ms / 1500));
  source.set({ position: ball.position });
  roomwalk.listener.set({ position: camera.position, forward: camera.getWorldDirection(forward) });
  renderer.render(scene, camera);
});
