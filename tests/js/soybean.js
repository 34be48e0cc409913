// A small soybean field, shaped as the screens see it.
const way = (kind, unit, asked = true) => ({
  kind,
  unit,
  asked,
  label: kind,
  points: unit ? 3 : 1,
});

export const level = (more) => ({
  label: "caterpillars",
  role: "action",
  level: 10,
  counted_as: [["small", "large"], ["insects"]],
  ages: [null, null],
  by_stage: true,
  least_points: 3,
  rule: { below: [null, null, 12, 24], above: [null, null, 50, 60] },
  ...more,
});

export const soybean = ({ levels = [level()], sown, lastVisit } = {}) => ({
  settings: { sown },
  last_visit: lastVisit,
  counting: { levels, sizes: { small: 1, large: 1, insects: 1, enemy: 1, defoliation: 100 } },
  system: {
    stages: [
      { name: "V2", day: 10 },
      { name: "V4", day: 20 },
      { name: "R5", day: 70 },
    ],
    ways: [
      way("small", "cloth"),
      way("large", "cloth"),
      way("insects", "cloth", false),
      way("defoliation", null),
      way("enemy", "cloth"),
    ],
  },
});
