package mailer

import (
	"encoding/base64"
	"errors"
	"net/url"
	"regexp"
	"strings"

	gomail "github.com/wneessen/go-mail"
)

const authenticationRequired = 530

var (
	// senderQuota matches the ways in which servers say, with a 5xx code, that the sender has sent too much for now.
	// A recipient's full mailbox, and a limit on a message's size, are left out.
	senderQuota = regexp.MustCompile(`(?i)` + strings.Join([]string{
		`^[^:]*: 5\d\d\W+(5\.4\.5|5\.1\.90|5\.7\.23[23]|4\.\d+\.\d+)\b`, // Gmail, Exchange Online, and a status that is itself temporary
		`SubmissionQuotaExceeded`,
		`\b(daily|hourly|monthly|sending|sender|relay|outgoing|outbound|rate)[ -](user |mail |email |message )?(quota|limit)`,
		`\brate exceeded|\bcredits exceeded|\bthrottl|\btoo many (messages|e?mails)|\b(messages|e?mails|recipients) per (minute|hour|day)`,
	}, "|"))
	quotedAddress = regexp.MustCompile(`\S+@\S+`)
	encodedRun    = regexp.MustCompile(`[A-Za-z0-9+/_-]{40,}=*`)
)

// isFinal reports whether the server has refused a message for good.
func isFinal(err error) bool {
	refusal, ok := errors.AsType[*gomail.SendError](err)
	if !ok || refusal.ErrorCode() < 500 || refusal.ErrorCode() == authenticationRequired {
		return false
	}
	return !senderQuota.MatchString(quotedAddress.ReplaceAllString(refusal.Error(), ""))
}

// redact takes a secret out of what a server has said, since some repeat what they were sent. That
// may be the secret alone, or base64 of it after lead, and a long one may have been cut short.
func redact(text, lead, secret string) string {
	const mask = "********"
	encode := base64.StdEncoding.EncodeToString
	for _, form := range []string{encode([]byte(lead + secret)), encode([]byte(secret)), url.QueryEscape(secret), secret} {
		text = strings.ReplaceAll(text, form, mask)
	}
	return encodedRun.ReplaceAllString(text, mask)
}
