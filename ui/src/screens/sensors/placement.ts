import type { Shape } from "../../backend/types";

/** Where a sensor moves least against the bone. Its direction does not matter. */
export const PLACEMENT: Record<Shape, string> = {
  pelvis: "Over the sacrum, on a snug belt.",
  torso: "On the breastbone, or between the shoulder blades.",
  head: "On a headband.",
  thigh: "On the outer side, a hand’s width above the knee.",
  shank: "On the flat of the shin bone, below the knee.",
  foot: "On top of the midfoot, under the laces or a strap.",
  upper_arm: "On the outer side, above the elbow.",
  forearm: "On the back of the forearm, just above the wrist.",
  hand: "On the back of the hand.",
  link: "Fixed rigidly, anywhere on the link.",
};
