#include "sched/program/precompiled/detours.h"

#include <string.h>

#include "sched/program/precompiled/hook.h"

static void put(uint8_t **room, const void *bytes, size_t size)
{
    memcpy(*room, bytes, size);
    *room += size;
}

#define PUT(...) put(room, (const uint8_t[]){__VA_ARGS__}, sizeof(const uint8_t[]){__VA_ARGS__})

/* Fills in a distance, which is counted from the end of its instruction. */
static void aim(uint8_t *distance, const uint8_t *end, const uint8_t *target)
{
    memcpy(distance, &(int32_t){(int32_t)(target - end)}, sizeof(int32_t));
}

static void put_distance(uint8_t **room, const uint8_t *target)
{
    aim(*room, *room + sizeof(int32_t), target);
    *room += sizeof(int32_t);
}

static void put_jump(uint8_t **room, const uint8_t *target)
{
    PUT(0xe9);
    put_distance(room, target);
}

static void put_copy(uint8_t **room, const struct instruction *original)
{
    uint8_t *copy = *room;

    if (original->kind == JUMP) {
        put_jump(room, original->target);
    } else if (original->kind == BRANCH) {
        PUT(0x0f, 0x80 | original->condition);
        put_distance(room, original->target);
    } else {
        put(room, original->start, (size_t)(original->end - original->start));
        if (original->is_relative)
            aim(copy + (original->operand - original->start) + 1, *room, original->target);
    }
}

/* lea OPERAND, %rdi, once the stack pointer has passed the red zone and one word. */
static void put_address(uint8_t **room, const struct instruction *update)
{
    PUT(0x48 | (update->rex & 3), 0x8d, *update->operand | 0x38);
    if (update->is_relative)
        put_distance(room, update->target);
    else
        put(room, update->operand + 1, update->operand_length - 1U);
    if (update->is_on_stack)
        PUT(0x48, 0x8d, 0xbf, RED_ZONE + 8, 0, 0, 0); /* lea 136(%rdi), %rdi */
}

/* Changes no flag, and no register unless the hook means to. */
static void put_hook(uint8_t **room, const struct instruction *original, enum instruction_kind kind)
{
    PUT(0x48, 0x8d, 0x64, 0x24, (uint8_t)-RED_ZONE); /* lea -128(%rsp), %rsp */
    PUT(0x57);                                       /* push %rdi */
    if (kind == UPDATE || kind == COMPARE_EXCHANGE)
        put_address(room, original);
    if (kind == SYSTEM_CALL)
        PUT(0x89, 0xc7);                            /* mov %eax, %edi */
    PUT(0x56, 0x52, 0x50);                          /* push %rsi, %rdx and %rax */
    PUT(0xba, (uint8_t)kind, original->size, 0, 0); /* mov $what, %edx */
    PUT(0x48, 0xbe);                                /* mov $place, %rsi */
    put(room, &(uintptr_t){(uintptr_t)original->end}, sizeof(uintptr_t));
    PUT(0x48, 0xb8); /* mov $hook, %rax */
    put(room, &(uintptr_t){(uintptr_t)mt_sched_hook}, sizeof(uintptr_t));
    PUT(0xff, 0xd0);                                /* call *%rax */
    PUT(0x58, 0x5a, 0x5e, 0x5f);                    /* pop all four */
    PUT(0x48, 0x8d, 0xa4, 0x24, RED_ZONE, 0, 0, 0); /* lea 128(%rsp), %rsp */
}

void mt_sched_add_detour(uint8_t **room, const uint8_t *start, const uint8_t *end,
                         const uint8_t *jump)
{
    const uint8_t *detour = *room;

    for (struct instruction each = {.end = start}; each.end < end;) {
        each = mt_sched_decode(each.end, end);
        if (synchronises(&each) && each.kind != TIME_STAMP)
            put_hook(room, &each, each.kind);
        put_copy(room, &each);
        if (each.kind == UPDATE || each.kind == COMPARE_EXCHANGE)
            put_hook(room, &each, UPDATE_IS_DONE);
        else if (each.kind == TIME_STAMP)
            put_hook(room, &each, TIME_STAMP);
    }
    put_jump(room, end);
    memset((void *)start, 0xcc, (size_t)(end - start)); /* a way in that was missed would trap */
    memcpy((void *)start, (uint8_t[]){0xeb, (uint8_t)(jump - start - HOP_LENGTH)}, HOP_LENGTH);
    put_jump(&(uint8_t *){(uint8_t *)jump}, detour);
}
