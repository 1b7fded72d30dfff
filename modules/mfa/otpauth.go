package mfa

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/base32"
	"encoding/base64"
	"image"
	"image/draw"
	"image/png"
	"net/url"
	"strings"

	"github.com/pquerna/otp"

	"github.com/latchkey/latchkey/internal/ident"
)

// A QR code holds 2,331 bytes, and the URL has the issuer twice. Both limits count escaped bytes.
const (
	maxIssuerSize  = 600
	maxAccountSize = 900
)

const secretSize = 20

func newEnrolment(appName, address string) (Enrolment, error) {
	random := make([]byte, secretSize)
	_, _ = rand.Read(random) // It never fails.
	return enrolmentOf(appName, address, base32.StdEncoding.EncodeToString(random))
}

// isSecret reports whether text has the form of a newly generated secret, and so is safe in a URL.
func isSecret(text string) bool {
	raw, err := base32.StdEncoding.DecodeString(text)
	return err == nil && len(raw) == secretSize && len(text) == base32.StdEncoding.EncodedLen(secretSize)
}

// enrolmentOf writes a secret in the Key URI format of Google Authenticator.
// The library's own URL leaves & and + unescaped, which apps read as a separator and a space.
func enrolmentOf(appName, address, secret string) (Enrolment, error) {
	issuer, label := escapeName(cmp.Or(ident.OneLine(appName), "Latchkey"), maxIssuerSize), escapeName(address, maxAccountSize)
	// Apps end the label's prefix at the first colon, even an escaped one. The prefix is optional.
	if !strings.Contains(appName, ":") {
		label = issuer + ":" + label
	}
	key, err := otp.NewKeyFromURL("otpauth://totp/" + label + "?algorithm=SHA1&digits=6&issuer=" + issuer + "&period=30&secret=" + secret)
	if err != nil {
		return Enrolment{}, err
	}
	picture, err := qrCode(key)
	return Enrolment{Secret: secret, URL: key.String(), QRCode: "data:image/png;base64," + base64.StdEncoding.EncodeToString(picture)}, err
}

var nameEscapes = strings.NewReplacer("+", "%20", "%40", "@")

// escapeName returns as much of a name as fits the limit, escaped so that it reads the same in a path and in a query.
func escapeName(name string, limit int) string {
	var escaped strings.Builder
	for _, r := range name {
		next := nameEscapes.Replace(url.QueryEscape(string(r)))
		if escaped.Len()+len(next) > limit {
			break
		}
		escaped.WriteString(next)
	}
	return escaped.String()
}

// qrCode returns a PNG that grows with the URL. It has a white margin, without which it does not scan on a dark page.
func qrCode(key *otp.Key) ([]byte, error) {
	scale := min(1+len(key.String())/250, 3)
	size, margin := 256*scale, 24*scale
	code, err := key.Image(size, size)
	if err != nil {
		return nil, err
	}
	picture := image.NewGray(image.Rect(0, 0, size+2*margin, size+2*margin))
	draw.Draw(picture, picture.Bounds(), image.White, image.Point{}, draw.Src)
	draw.Draw(picture, code.Bounds().Add(image.Pt(margin, margin)), code, image.Point{}, draw.Src)
	var encoded bytes.Buffer
	err = png.Encode(&encoded, picture)
	return encoded.Bytes(), err
}
