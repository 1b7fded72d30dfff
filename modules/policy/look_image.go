package policy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"sync"

	"github.com/latchkey/latchkey/internal/brand"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	// Two logos of this size fit into one request, in base64.
	maxLogoBytes = 256 << 10
	maxLogoSide  = 2048
	// Each scan of a JPEG costs a pass over its pixels, and may take only a few bytes.
	maxScans = 100
)

var (
	errNoImage = errors.New("must be a PNG, JPEG or WebP image, and cannot be SVG, a path or a URL")
	errDamaged = errors.New("is an image that is damaged or cut short")

	// decoding keeps parallel uploads from each holding an image's pixels.
	decoding sync.Mutex
)

// kindOfImage returns png, jpeg or webp for an image that can be a logo.
func kindOfImage(content []byte) (string, error) {
	switch {
	case len(content) > maxLogoBytes:
		return "", kit.Because(kit.ReasonTooLarge, fmt.Errorf("must be at most %d KiB", maxLogoBytes>>10))
	case bytes.HasPrefix(content, []byte("\x89PNG\r\n\x1a\n")):
		return "png", checkDecodes(content, png.DecodeConfig, png.Decode)
	case bytes.HasPrefix(content, []byte("\xff\xd8\xff")):
		if bytes.Count(content, []byte("\xff\xda")) > maxScans {
			return "", fmt.Errorf("is a JPEG of more than %d scans; save it again, or as PNG", maxScans)
		}
		return "jpeg", checkDecodes(content, jpeg.DecodeConfig, jpeg.Decode)
	case len(content) >= 12 && string(content[:4]) == "RIFF" && string(content[8:12]) == "WEBP":
		return "webp", checkWebP(content)
	}
	return "", errNoImage
}

func checkSize(width, height int) error {
	switch {
	case width < 1 || height < 1:
		return errDamaged
	case width > maxLogoSide || height > maxLogoSide:
		return kit.Because(kit.ReasonTooLarge, fmt.Errorf("must be at most %d by %[1]d pixels, not %d by %d", maxLogoSide, width, height))
	}
	return nil
}

// checkDecodes reads the size first, since a small file can claim more pixels than there is memory.
func checkDecodes(content []byte, header func(io.Reader) (image.Config, error), decode func(io.Reader) (image.Image, error)) error {
	size, err := header(bytes.NewReader(content))
	if err != nil {
		return errDamaged
	}
	if err := checkSize(size.Width, size.Height); err != nil {
		return err
	}
	decoding.Lock()
	defer decoding.Unlock()
	if _, err := decode(bytes.NewReader(content)); err != nil {
		return errDamaged
	}
	return nil
}

// checkWebP checks that the chunks fill the file, and every size that they give. It decodes no pixel.
func checkWebP(content []byte) error {
	word := func(at []byte) int64 { return int64(binary.LittleEndian.Uint32(at)) }
	if word(content[4:]) != int64(len(content)-8) {
		return errDamaged
	}
	frames := 0
	for rest := content[12:]; len(rest) > 0; {
		if len(rest) < 8 || word(rest[4:]) > int64(len(rest)-8) {
			return errDamaged
		}
		kind, data := string(rest[:4]), rest[8:8+word(rest[4:])]
		rest = rest[min(len(rest), 8+len(data)+len(data)%2):]
		switch kind {
		case "ANMF":
			return errors.New("cannot be an animated WebP image")
		case "VP8 ", "VP8L":
			frames++
		case "VP8X":
		default:
			continue
		}
		if err := checkSize(brand.WebPSize(kind, data)); err != nil {
			return err
		}
	}
	if frames != 1 {
		return errDamaged
	}
	return nil
}
