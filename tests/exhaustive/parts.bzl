"""The parts of the two matrices, as the fields of each one's struct matrix."""

LIST_PARTS = {
    "pairs": dict(
        threads = 2,
        longest = 3,
        operations = "EVERY_OPERATION",
        every_scan = 1,
        with_outside = 1,
    ),
    "triples": dict(threads = 3, longest = 3, operations = "DISTINCT_OPERATIONS"),
    "weak_triples": dict(threads = 3, longest = 1, operations = "DISTINCT_OPERATIONS"),
    "short_triples": dict(
        threads = 3,
        longest = 1,
        operations = "BASIC_OPERATIONS",
        with_outside = 1,
    ),
    "claim_pairs": dict(threads = 2, longest = 1, operations = "TAKING_OPERATIONS", with_claims = 1),
    "shared_pairs": dict(
        threads = 2,
        longest = 3,
        operations = "EVERY_OPERATION",
        every_scan = 1,
        with_outside = 1,
        sharing = "SHARED",
    ),
    "shared_triples": dict(
        threads = 3,
        longest = 1,
        operations = "BASIC_OPERATIONS",
        sharing = "SHARED_AND_WRAPPING",
    ),
}

QUEUE_PARTS = {
    "pairs": dict(calls = "{1,2}", queues = 1, longest = "{3}"),
    "frozen_pairs": dict(calls = "{1,2}", queues = 1, longest = "{3}", freeze_at = "AT_ANY_STEP"),
    "reuse": dict(calls = "{1,3}", queues = 2, longest = "{2,1}"),
    "triples": dict(calls = "{1,1,1}", queues = 1, longest = "{3}"),
    "frozen_triples": dict(
        calls = "{1,1,1}",
        queues = 1,
        longest = "{2}",
        freeze_at = "AT_ANY_STEP",
    ),
    "reuse_triples": dict(calls = "{1,1,2}", queues = 1, longest = "{2}"),
}
