package proof

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
)

// headSize is how much of a proof tells its format.
const headSize = 1 << 20

// readHead returns the start of a proof, and the rest unless that is all.
func readHead(source io.Reader) (head []byte, rest io.Reader, err error) {
	head, err = io.ReadAll(io.LimitReader(source, headSize))
	if len(head) == headSize {
		rest = source
	}
	return head, rest, err
}

// IsBinary tells from the start of a proof whether it is binary. It goes by the zero byte that
// ends each binary step, or by the literals of a step that is cut off.
func IsBinary(head []byte) bool {
	return bytes.IndexByte(head, 0) >= 0 || len(head) > 1 && head[0] == 'a' && !isBlank(head[1])
}

// formatsOf returns the formats that a proof may have, the likeliest first. inputs is the
// number of clauses that LRAT would number.
func formatsOf(head []byte, inputs int) []Format {
	if !IsBinary(head) {
		return formatsOfText(head, inputs)
	}
	// Damaged DRAT can often be read a little further as something else. So another format
	// must last for some steps, or to the end.
	const enough = 8
	best, furthest := DRAT, -1
	for _, format := range []Format{DRAT, LRAT, FRAT, IDRUP, LIDRUP} {
		r := reader{format: format, binary: true, text: head}
		var err error
		for err == nil {
			err = r.next()
		}
		if errors.Is(err, io.EOF) {
			r.at++ // better than a last step that is cut off
		} else if r.passed < enough && head[0] == 'a' && format != DRAT {
			continue
		}
		if r.at > furthest {
			best, furthest = format, r.at
		}
	}
	return []Format{best}
}

var (
	comment  = regexp.MustCompile(`^\s*([c%]|$)`)
	twoLists = regexp.MustCompile(`\s0\s+-?\d`)
)

func formatsOfText(head []byte, inputs int) []Format {
	first := true
	for line := range bytes.Lines(head) {
		if comment.Match(line) {
			continue
		}
		words := bytes.Fields(line)
		switch word := string(words[0]); {
		case word == "o", first && (word == "a" || word == "t" || word == "f"):
			return []Format{FRAT}
		case word == "p", word == "i", word == "q", word == "l", word == "s", word == "w":
			return incrementalFormats(head)
		case first && word != "d":
			if id, err := strconv.Atoi(word); err == nil && len(words) > 1 && (string(words[1]) == "d" || id > inputs && twoLists.Match(line)) {
				return []Format{LRAT}
			}
		}
		first = false
	}
	return []Format{DRAT}
}

// incrementalFormats tells LIDRUP from IDRUP. Lemmas and cores show more than a header
// does, since early LIDRUP has that of IDRUP.
func incrementalFormats(head []byte) []Format {
	either, numbers := []Format{LIDRUP, IDRUP}, map[int]bool{}
	for line := range bytes.Lines(head) {
		words := bytes.Fields(line)
		if len(words) < 2 || !bytes.HasSuffix(line, []byte("\n")) && len(head) == headSize {
			continue
		}
		switch word := string(words[0]); word {
		case "p":
			if either = []Format{IDRUP, LIDRUP}; string(words[1]) == "lidrup" {
				return []Format{LIDRUP}
			}
		case "l", "u":
			if twoLists.Match(line) {
				return []Format{LIDRUP}
			}
			return []Format{IDRUP}
		case "d":
			clear(numbers)
		case "j", "J", "v":
			return []Format{IDRUP}
		case "i":
			id, _ := strconv.Atoi(string(words[1]))
			if id <= 0 {
				return []Format{IDRUP}
			} else if numbers[id] {
				either = []Format{IDRUP, LIDRUP}
			}
			numbers[id] = true
		}
	}
	return either
}
