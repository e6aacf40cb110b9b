#include "sched/files/paste.h"

#include <ctype.h>

enum {
    ESCAPE = 0x1b
};

/* Leaves ASCII with \n and spaces for all line ends and blanks, and ? for any other character. */
static size_t decode(char *text, size_t size)
{
    const unsigned char *bytes = (const unsigned char *)text;
    bool little = size >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]));
    bool big = size >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]));
    size_t width = little || big ? 2 : 1, length = 0;
    unsigned previous = 0;

    for (size_t i = 0; i + width <= size; i += width) {
        unsigned c = width == 1 ? bytes[i] : (unsigned)bytes[i + big] | bytes[i + little] << 8;

        if (width == 1 && size - i >= 3 && memcmp(bytes + i, "\xef\xbb\xbf", 3) == 0) {
            c = 0xfeff;
            i += 2;
        } else if (width == 1 && size - i >= 2 && memcmp(bytes + i, "\xc2\xa0", 2) == 0) {
            c = bytes[++i];
        }
        if (c == '\r' || (c == '\n' && previous != '\r'))
            text[length++] = '\n';
        else if (c == '\t' || c == 0xa0 || c == 0xfeff || c == 0x1a)
            text[length++] = ' ';
        else if (c != '\n')
            text[length++] = (char)((c >= ' ' && c <= '~') || c == ESCAPE ? c : '?');
        previous = c;
    }
    return length;
}

static size_t drop_colours(char *text, size_t size)
{
    size_t length = 0;

    for (size_t i = 0; i < size; i++) {
        size_t end = i + 2;

        if (text[i] != ESCAPE) {
            text[length++] = text[i];
            continue;
        }
        while (end < size && (isdigit((unsigned char)text[end]) || text[end] == ';'))
            end++;
        if (end < size && text[i + 1] == '[' && isalpha((unsigned char)text[end]))
            i = end;
        else
            text[length++] = '?';
    }
    return length;
}

struct paste mt_sched_paste_open(char *bytes, size_t size)
{
    return (struct paste){.rest = {bytes, drop_colours(bytes, decode(bytes, size))},
                          .prefix = {"", 0},
                          .line = {"", 0}};
}

static struct span take_line(struct paste *paste)
{
    struct span line = span_trim(span_cut(&paste->rest, '\n'));

    paste->number++;
    while (span_take(&line, ">"))
        line = span_trim(line);
    return line;
}

bool mt_sched_paste_find_header(struct paste *paste)
{
    while (paste->rest.size) {
        struct span line = take_line(paste);

        for (size_t i = 0; i < line.size; i++) {
            struct span rest = span_after(line, i);

            if (!span_take(&rest, "mt_sched "))
                continue;
            rest = span_trim(rest);
            if (span_take(&rest, "replay") && (!rest.size || *rest.text == ' ')) {
                paste->prefix = span_trim((struct span){line.text, i});
                paste->line = span_trim(rest);
                return true;
            }
        }
    }
    return false;
}

static bool take_digits(struct span *text)
{
    size_t count = 0;

    while (count < text->size && isdigit((unsigned char)text->text[count]))
        count++;
    *text = span_after(*text, count);
    return count;
}

/* Two prefixes are alike if they differ only in their numbers and spaces. */
static bool take_prefix(struct span *line, struct span prefix)
{
    struct span rest = *line;

    while (prefix = span_trim(prefix), rest = span_trim(rest), prefix.size) {
        if (take_digits(&prefix)) {
            if (!take_digits(&rest))
                return false;
        } else if (rest.size && *rest.text == *prefix.text) {
            rest = span_after(rest, 1);
            prefix = span_after(prefix, 1);
        } else {
            return false;
        }
    }
    *line = rest;
    return true;
}

bool mt_sched_paste_next_line(struct paste *paste)
{
    while (paste->rest.size) {
        struct span line = take_line(paste);

        paste->has_prefix = take_prefix(&line, paste->prefix);
        paste->line = line;
        if (line.size && !span_take(&line, "#") && !span_take(&line, "```") &&
            !span_take(&line, "~~~"))
            return true;
    }
    return false;
}
