/* The rules that the store enforces for every policy, tested with lru. */
#include "tests/support/stores.h"

TEST(blocks_that_fit_exactly_need_no_decision)
{
    struct test_store *store = store_with("lru", 100, NULL);
    put(store, "a0", .size_bytes = 60);
    put(store, "b0", .size_bytes = 40);
    put(store, "c0", .size_bytes = 0);
    assert_resident(store, "a0 b0 c0");
    assert_int_equal(kd_store_used_bytes(&store->memory.store), 100);
    assert_int_equal(store->counts.decisions[0], 0);
}

TEST(lru_evicts_the_oldest_blocks_and_no_more_than_it_must)
{
    struct test_store *store = store_with("lru", 90, NULL);
    put(store, "a0", .size_bytes = 30, .reads_left = 9);
    put(store, "b0", .size_bytes = 30, .reads_left = 9);
    put(store, "c0", .size_bytes = 30, .reads_left = 0);
    put(store, "d0", .size_bytes = 60);
    assert_resident(store, "c0 d0");
    assert_int_equal(store->counts.evictions, 2);
    assert_int_equal(store->counts.decisions[0], 1);
}

TEST(a_hit_is_a_use_but_a_peek_or_a_new_outlook_is_not)
{
    struct test_store *store = store_with("lru", 20, NULL);
    put(store, "a0", .size_bytes = 10);
    put(store, "b0", .size_bytes = 10);
    hit(store, "a0");
    kd_memory_store_set_outlook(&store->memory, slot_of(store, "b0"),
                                &(struct kd_outlook){.reads_left = 1});
    put(store, "c0", .size_bytes = 10);
    assert_resident(store, "a0 c0");
    assert_null(kd_memory_store_read(&store->memory, block_id("b0")));
    assert_int_equal(store->counts.hits, 1);
}

TEST(a_pinned_block_is_not_evicted)
{
    struct test_store *store = store_with("lru", 20, NULL);
    put(store, "a0", .size_bytes = 10, .stays_pinned = true);
    put(store, "b0", .size_bytes = 10);
    put(store, "c0", .size_bytes = 10);
    assert_resident(store, "a0 c0");
}

TEST(a_block_stays_pinned_until_its_last_reader_ends)
{
    struct test_store *store = store_with("lru", 10, NULL);
    put(store, "a0", .size_bytes = 10, .stays_pinned = true);
    hit(store, "a0");
    assert_false(put(store, "b0", .size_bytes = 10));
    kd_memory_store_unpin(&store->memory, slot_of(store, "a0"));
    assert_true(put(store, "b0", .size_bytes = 10));
}

TEST(a_block_is_never_evicted_for_its_own_dataset)
{
    struct test_store *store = store_with("lru", 20, NULL);
    put(store, "a0", .size_bytes = 10, .reads_left = 0);
    put(store, "b0", .size_bytes = 10);
    assert_true(put(store, "a1", .size_bytes = 10));
    assert_false(put(store, "a2", .size_bytes = 10));
    assert_resident(store, "a0 a1");
}

TEST(eviction_is_all_or_nothing)
{
    struct test_store *store = store_with("lru", 100, NULL);
    put(store, "a0", .size_bytes = 30);
    put(store, "b0", .size_bytes = 30, .stays_pinned = true);
    put(store, "c0", .size_bytes = 30);
    /* 10 bytes are free, and only a0's 30 bytes are evictable. */
    assert_false(put(store, "c1", .size_bytes = 41));
    assert_int_equal(KD_LAST(store->events).refusal, KD_REFUSAL_NO_ROOM);
    assert_resident(store, "a0 b0 c0");
    assert_true(put(store, "c1", .size_bytes = 40));
    assert_resident(store, "b0 c0 c1");
}

TEST(a_block_larger_than_the_store_is_refused_outright)
{
    struct test_store *store = store_with("lru", 100, NULL);
    put(store, "a0", .size_bytes = 10);
    assert_false(put(store, "b0", .size_bytes = 101));
    assert_int_equal(KD_LAST(store->events).refusal, KD_REFUSAL_TOO_LARGE);
    assert_int_equal(store->counts.decisions[0], 0);
    assert_resident(store, "a0");
}

static bool admits_small_blocks(void *self, const struct kd_decision *decision)
{
    (void)self;
    return decision->newcomer->size_bytes <= 10;
}

TEST(a_block_that_the_policy_declines_evicts_nothing)
{
    static const struct kd_policy small_only = {.admits = admits_small_blocks,
                                                .victim = kd_least_recent};
    struct test_store *store = store_under(&small_only, 20, NULL);
    assert_false(put(store, "a0", .size_bytes = 11));
    assert_true(put(store, "b0", .size_bytes = 10));
    assert_false(put(store, "c0", .size_bytes = 11));
    assert_int_equal(KD_LAST(store->events).refusal, KD_REFUSAL_DECLINED);
    assert_resident(store, "b0");
}

TEST(a_drop_frees_room_and_is_not_an_eviction)
{
    struct test_store *store = store_with("lru", 10, NULL);
    put(store, "a0", .size_bytes = 10);
    kd_memory_store_drop(&store->memory, slot_of(store, "a0"));
    assert_int_equal(KD_LAST(store->events).kind, KD_EVENT_DROPPED);
    assert_true(put(store, "a1", .size_bytes = 10));
    assert_int_equal(store->counts.evictions, 0);
}

TEST(a_smaller_capacity_evicts_the_oldest_blocks_that_are_not_pinned)
{
    struct test_store *store = store_with("lru", 30, NULL);
    put(store, "a0", .size_bytes = 10, .stays_pinned = true);
    put(store, "a1", .size_bytes = 10);
    put(store, "b0", .size_bytes = 10);
    kd_memory_store_resize(&store->memory, 25);
    assert_resident(store, "a0 b0");
    kd_memory_store_resize(&store->memory, 5);
    assert_resident(store, "a0");
    assert_false(put(store, "b1", .size_bytes = 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_that_fit_exactly_need_no_decision),
        cmocka_unit_test(lru_evicts_the_oldest_blocks_and_no_more_than_it_must),
        cmocka_unit_test(a_hit_is_a_use_but_a_peek_or_a_new_outlook_is_not),
        cmocka_unit_test(a_pinned_block_is_not_evicted),
        cmocka_unit_test(a_block_stays_pinned_until_its_last_reader_ends),
        cmocka_unit_test(a_block_is_never_evicted_for_its_own_dataset),
        cmocka_unit_test(eviction_is_all_or_nothing),
        cmocka_unit_test(a_block_larger_than_the_store_is_refused_outright),
        cmocka_unit_test(a_block_that_the_policy_declines_evicts_nothing),
        cmocka_unit_test(a_drop_frees_room_and_is_not_an_eviction),
        cmocka_unit_test(a_smaller_capacity_evicts_the_oldest_blocks_that_are_not_pinned),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
