a: &a {K: [9, 0, 4, 0, 9, 3, 0, 0, 1], size: [8, 6], distortion: {k1: 0.1}}
views:
- <<: [*a]
  name: 'it''s'
  rvec: &r !!python/object/apply:numpy._core.multiarray._reconstruct
    state: !!python/tuple [1, [3, 1], {args: [f4], state: [3, <]}, true, !!binary "AACAPwAAgD8AAIA/\n"]
  t: [0, 0, 4]
- {<<: *a, rvec: *r, t: *r}
