#include <gtest/gtest.h>

#include "counter.h"

TEST(googletest, right)
{
    EXPECT_EQ(count_to_two(false), 2);
}

TEST(googletest, planted)
{
    EXPECT_EQ(count_to_two(true), 2);
}
