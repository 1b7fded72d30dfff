package web

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"io"
	"net/url"
	"strings"
)

const (
	// Browsers drop a cookie of over 4 KiB. This leaves room for its name and the rest of a provider's flow.
	maxKeptReturn = 3750
	// A return_to up to this size is not worth compressing.
	maxPlainReturn = 1000
	// maxUnpackedReturn is more than any return_to that is allowed.
	maxUnpackedReturn = 8 << 10
	// No return_to that is allowed starts with packedMark.
	packedMark = "."
)

// packReturn returns the form of a return_to that is the shortest once it is escaped for a cookie.
func packReturn(address string) string {
	size := len(url.QueryEscape(address))
	if size <= maxPlainReturn {
		return address
	}
	var compressed bytes.Buffer
	w, _ := flate.NewWriter(&compressed, flate.BestCompression) // The level is valid, and a buffer takes every write.
	_, _ = io.WriteString(w, address)
	_ = w.Close()
	if packed := packedMark + base64.RawURLEncoding.EncodeToString(compressed.Bytes()); len(packed) < size {
		return packed
	}
	return address
}

// unpackReturn returns "" for a damaged value. Its result comes from the browser, and must be checked again.
func unpackReturn(kept string) string {
	packed, ok := strings.CutPrefix(kept, packedMark)
	if !ok {
		return kept
	}
	r := flate.NewReader(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(packed)))
	address, err := io.ReadAll(io.LimitReader(r, maxUnpackedReturn))
	if err != nil {
		return ""
	}
	return string(address)
}

// PackReturn returns the visit's return_to in a form that fits in a cookie once it is escaped.
// If it cannot fit, PackReturn drops it, and the caller must show a page, which then says so.
func (v *Visit) PackReturn() (packed string, fits bool) {
	if packed = packReturn(v.ReturnTo); len(url.QueryEscape(packed)) > maxKeptReturn {
		v.ReturnTo, v.strayReturn = "", returnTooLong
		return "", false
	}
	return packed, true
}

// UnpackReturn returns the URL that PackReturn has packed, if people may still be sent there.
func (v *Visit) UnpackReturn(packed string) string {
	address, _ := v.section.checkReturn(unpackReturn(packed))
	return address
}
