// Lists the routines that ../flats-cpu.ts calls.
export { prepareField } from './field.as';
export { addLink, move, movedAt, prepareMoves } from './move.as';
export { addLine, addPoint, findPoints, gatherLines, preparePlanes, takeSum } from './plane.as';
export { findFlatBasis, flatBasisAt, prepareRestriction, restrictToFlat } from './restrict.as';
export { chooseCovers, chosenCover, lotOf, prepareShares } from './shares.as';
export { addToCover, allocate, clearCovers, flatAt, prepareState } from './state.as';
