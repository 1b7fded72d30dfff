package saml

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
)

// The limits on a document. Checking a signature copies the tree once for each level, so limiting the size is not enough.
const (
	maxAnswer, maxMetadata = 256 << 10, 512 << 10
	maxDepth               = 32
	maxElements            = 5000
	maxAttributes          = 50
	// Each element gets its own copy of the namespaces that are in scope.
	maxNamespaces, maxNamespace = 40, 256
	// Removing a comment moves every node after it.
	maxComments, maxNodes = 200, 20_000
)

func decoderOf(document []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(bytes.TrimPrefix(document, []byte("\uFEFF"))))
	// Pasted text is UTF-8 by now, whatever its declaration says. Anything else fails as malformed.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return decoder
}

// checkBounds must run before any library reads a document. Its error completes a sentence that starts with the document's name.
func checkBounds(document []byte, maxBytes int) error {
	if len(document) > maxBytes {
		return fmt.Errorf("is larger than %d KiB", maxBytes>>10)
	}
	var seen tally
	for decoder := decoderOf(document); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && seen.roots == 1 {
			return nil
		} else if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok { // Its text could quote a page that the server has fetched.
			return fmt.Errorf("is not well-formed XML, at line %d", syntax.Line)
		} else if err != nil {
			return errors.New("is not an XML document")
		}
		if err := seen.add(token); err != nil {
			return err
		}
	}
}

// tally counts what a document has contained so far.
type tally struct {
	roots, elements, comments, nodes int
	// inScope has the number of namespaces at each element that is open.
	inScope []int
}

func (t *tally) add(token xml.Token) error {
	switch token := token.(type) {
	case xml.Directive:
		return errors.New("has a DOCTYPE, so it is a web page or declares entities")
	case xml.EndElement:
		t.inScope = t.inScope[:len(t.inScope)-1]
		return nil
	case xml.Comment, xml.ProcInst:
		t.comments++
	case xml.StartElement:
		if err := t.open(token); err != nil {
			return err
		}
	}
	if t.nodes++; t.nodes > maxNodes || t.comments > maxComments {
		return fmt.Errorf("has more than %d comments or %d nodes", maxComments, maxNodes)
	}
	return nil
}

func (t *tally) open(element xml.StartElement) error {
	var namespaces int
	if len(t.inScope) == 0 {
		t.roots++
	} else {
		namespaces = t.inScope[len(t.inScope)-1]
	}
	if t.elements++; len(t.inScope) == maxDepth || t.elements > maxElements || len(element.Attr) > maxAttributes {
		return fmt.Errorf("has more than %d elements, %d levels, or %d attributes on one element", maxElements, maxDepth, maxAttributes)
	}
	for _, a := range element.Attr {
		if a.Name.Space != "xmlns" && a.Name.Local != "xmlns" {
			continue
		}
		if namespaces++; namespaces > maxNamespaces || len(a.Name.Local)+len(a.Value) > maxNamespace {
			return fmt.Errorf("has more than %d namespaces in scope, or one of more than %d bytes", maxNamespaces, maxNamespace)
		}
	}
	t.inScope = append(t.inScope, namespaces)
	return nil
}
