/* The names that mt_list's locking calls and its scan first had. SPDX-License-Identifier: MIT */
#ifndef MT_LIST_LEGACY_H_
#define MT_LIST_LEGACY_H_

#include "mt_list.h"

#define mt_list_cut_after mt_list_lock_next
#define mt_list_cut_before mt_list_lock_prev
#define mt_list_cut_around mt_list_lock_full
#define mt_list_reconnect mt_list_unlock_link
#define mt_list_connect_elem mt_list_unlock_full

#define MT_LIST_CUT_AFTER mt_list_cut_after
#define MT_LIST_CUT_BEFORE mt_list_cut_before
#define MT_LIST_CUT_AROUND mt_list_cut_around
#define MT_LIST_RECONNECT mt_list_reconnect
#define MT_LIST_CONNECT_ELEM mt_list_connect_elem

#define MT_LIST_FOR_EACH_ENTRY_SAFE MT_LIST_FOR_EACH_ENTRY_LOCKED

#endif
