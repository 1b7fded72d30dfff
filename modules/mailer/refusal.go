package mailer

import (
	"encoding/base64"
	"errors"
	"net/textproto"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	gomail "github.com/wneessen/go-mail"
)

// These are reply codes of RFC 4954.
const (
	authenticationRequired = 530
	wrongCredentials       = 535
	encryptionRequired     = 538
)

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
	loginReply    = regexp.MustCompile(`SMTP AUTH failed: (\d{3})\b`)
	encodedRun    = regexp.MustCompile(`[A-Za-z0-9+/_-]{40,}=*`)
)

// isFinal reports whether the server has refused a message for good.
func isFinal(err error) bool {
	refusal, ok := errors.AsType[*gomail.SendError](err)
	if !ok || refusal.ErrorCode() < 500 || refusal.ErrorCode() == authenticationRequired {
		return false
	}
	return !isQuota(refusal.Error())
}

// isQuota takes the name of a step, a colon and the server's reply.
func isQuota(text string) bool {
	return senderQuota.MatchString(quotedAddress.ReplaceAllString(text, ""))
}

// replyCode returns the code with which the server has refused a greeting, a login or a sender, or 0.
func replyCode(err error) (code int) {
	if reply, ok := errors.AsType[*textproto.Error](err); ok {
		return reply.Code
	}
	if reply := loginReply.FindStringSubmatch(err.Error()); reply != nil {
		code, _ = strconv.Atoi(reply[1])
	}
	return code
}

// isTemporary reports whether such a refusal may end with no change to the settings.
func isTemporary(err error) bool {
	code := replyCode(err)
	return code/100 == 4 || code/100 == 5 && isQuota("reply: "+err.Error())
}

// redact removes a secret from a server's reply, since some servers repeat what they were sent. It may appear alone
// or in base64 together with lead, and a long one may have been truncated.
func redact(text, lead, secret string) string {
	const mask = "********"
	encode := base64.StdEncoding.EncodeToString
	for _, form := range []string{encode([]byte(lead + secret)), encode([]byte(secret)), url.QueryEscape(secret), secret} {
		text = strings.ReplaceAll(text, form, mask)
	}
	return encodedRun.ReplaceAllString(text, mask)
}
