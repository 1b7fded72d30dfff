package mfa

import (
	"encoding/base64"
	"image/png"
	"net/url"
	"strings"
	"testing"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"
)

func scan(t *testing.T, dataURL string) string {
	t.Helper()
	picture, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(strings.TrimPrefix(dataURL, "data:image/png;base64,"))))
	if err != nil {
		t.Fatal(err)
	}
	bitmap, err := gozxing.NewBinaryBitmapFromImage(picture)
	if err != nil {
		t.Fatal(err)
	}
	result, err := qrcode.NewQRCodeReader().Decode(bitmap, map[gozxing.DecodeHintType]any{gozxing.DecodeHintType_PURE_BARCODE: true})
	if err != nil {
		t.Fatal(err)
	}
	return result.GetText()
}

func TestAnyNameSurvivesInTheQRCode(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, address, issuer, label string }{
		{"Fish & Chips", "ada@example.com", "Fish & Chips", "Fish & Chips:ada@example.com"},
		{"C++ a=b;c", "ada+otp@example.com", "C++ a=b;c", "C++ a=b;c:ada+otp@example.com"},
		{"A/B? #1 100%", "a/b?c#d%41&e@example.com", "A/B? #1 100%", "A/B? #1 100%:a/b?c#d%41&e@example.com"},
		{"Bücher 書店", "jörg@bücher.example", "Bücher 書店", "Bücher 書店:jörg@bücher.example"},
		{"Acme: Staging", "ada@example.com", "Acme: Staging", "ada@example.com"},
		{"x&secret=AAAA", "ada@example.com", "x&secret=AAAA", "x&secret=AAAA:ada@example.com"},
		{" \n", "ada@example.com", "Latchkey", "Latchkey:ada@example.com"},
		{strings.Repeat("🔑", 999), strings.Repeat("🔒", 240) + "@example.com", strings.Repeat("🔑", 50), strings.Repeat("🔑", 50) + ":" + strings.Repeat("🔒", 75)},
	} {
		enrolment, err := newEnrolment(c.name, c.address)
		if err != nil {
			t.Fatal(err)
		}
		text := scan(t, enrolment.QRCode)
		u, err := url.Parse(text)
		// Apps disagree on whether + is a space, and some split the path at each slash.
		if err != nil || text != enrolment.URL || strings.ContainsAny(text, "+ ") || strings.Count(text, "/") != 3 {
			t.Fatalf("%q gave the URL %s and the QR code %s: %v", c.name, enrolment.URL, text, err)
		}
		if q := u.Query(); q.Get("issuer") != c.issuer || u.Path != "/"+c.label || q.Get("secret") != enrolment.Secret {
			t.Errorf("%q reads back as %q with %v", c.name, u.Path, q)
		}
	}
}
