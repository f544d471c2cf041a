export type { Door } from "./door.js";
export { type ErrorKind, RoomwalkError } from "./error.js";
export { type Level, readLevel } from "./level.js";
export type { Listener } from "./listener.js";
export { RoomwalkNode, type RoomwalkNodeEventMap } from "./node.js";
export { type RoomResponse, loadResponse } from "./response.js";
export type { Room } from "./room.js";
export type { Source } from "./source.js";
export type * from "./types.js";
