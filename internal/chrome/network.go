package chrome

import (
	"cmp"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"os/exec"
	"runtime"
	"slices"
	"strings"
)

// Network has what decides how a Chrome reaches the network, in the syntax of its flags.
type Network struct {
	// Key is the private key that this launch trusts for any host, in PKCS #8 and base64. It is a secret.
	Key                 string
	ProxyServer, Bypass string
	ResolverRules       string
	IgnoreCertErrors    bool
	TrustedKeys         string
	// Unknown names a proxy setting that only Chrome can follow, such as a PAC script.
	Unknown string
}

// proxyRule resolves the names of the browser contexts' proxies, whatever the user's rules say.
const proxyRule = "MAP *.biloba-proxy.localhost 127.0.0.1"

// prepareNetwork reads the user's network settings from the finished command, and adds what the
// browser contexts' proxies need: a rule for their names, and trust in a new key.
func prepareNetwork(cmd *exec.Cmd) (n Network, err error) {
	flags := map[string]string{}
	for _, arg := range cmd.Args {
		if name, value, _ := strings.Cut(arg, "="); strings.HasPrefix(name, "-") {
			flags[strings.TrimLeft(name, "-")] = value
		}
	}
	n = readNetwork(flags, environment(cmd.Env))
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return Network{}, err
	}
	private, _ := x509.MarshalPKCS8PrivateKey(key) // Neither fails for this kind of key.
	public, _ := x509.MarshalPKIXPublicKey(key.Public())
	hash := sha256.Sum256(public)
	n.Key = base64.StdEncoding.EncodeToString(private)
	cmd.Args = slices.Clone(cmd.Args) // The ticket has the command without these.
	prependToFlag(cmd, "ignore-certificate-errors-spki-list", base64.StdEncoding.EncodeToString(hash[:]), n.TrustedKeys)
	prependToFlag(cmd, "host-resolver-rules", proxyRule, n.ResolverRules)
	return n, nil
}

// prependToFlag sets a flag that is a list. Of several flags with one name, Chrome takes the last.
func prependToFlag(cmd *exec.Cmd, name, item, list string) {
	at := len(cmd.Args)
	if cmd.Args[at-1] == "about:blank" {
		at--
	}
	cmd.Args = slices.Insert(cmd.Args, at, "--"+name+"="+strings.TrimSuffix(item+","+list, ","))
}

func environment(variables []string) map[string]string {
	values := map[string]string{}
	for _, variable := range variables {
		name, value, _ := strings.Cut(variable, "=")
		values[name] = value
	}
	return values
}

// readNetwork follows Chrome's order: a policy, then flags, then the system or the environment.
func readNetwork(flags, env map[string]string) Network {
	has := func(name string) bool { _, ok := flags[name]; return ok }
	n := Network{
		ResolverRules: flags["host-resolver-rules"], TrustedKeys: flags["ignore-certificate-errors-spki-list"], IgnoreCertErrors: has("ignore-certificate-errors"),
	}
	for _, name := range []string{"proxy-pac-url", "proxy-auto-detect", "host-rules"} {
		if has(name) {
			n.Unknown = "the flag --" + name
		}
	}
	switch {
	case n.Unknown != "":
	case hasProxyPolicy():
		n.Unknown = "a policy that sets Chrome's proxy"
	case has("no-proxy-server"):
	case has("proxy-server"):
		n.ProxyServer, n.Bypass = flags["proxy-server"], flags["proxy-bypass-list"]
	case hasSystemProxy(env):
		n.Unknown = "the system's proxy settings"
	case runtime.GOOS != "darwin" && runtime.GOOS != "windows":
		n.readEnvironment(env)
	}
	return n
}

// readEnvironment turns the variables that Chrome reads on Linux into its flags.
func (n *Network) readEnvironment(env map[string]string) {
	get := func(name string) string { return cmp.Or(env[name], env[strings.ToUpper(name)]) }
	// Chrome drops the credentials of a proxy, and a final slash.
	server := func(name string) string {
		value := strings.TrimSuffix(get(name), "/")
		scheme, _, hasScheme := strings.Cut(value, "://")
		if at := strings.LastIndex(value, "@"); at >= 0 && hasScheme {
			return scheme + "://" + value[at+1:]
		} else if at >= 0 {
			return value[at+1:]
		}
		return value
	}
	var perScheme []string
	for _, scheme := range []string{"http", "https"} {
		if value := server(scheme + "_proxy"); value != "" {
			perScheme = append(perScheme, scheme+"="+value)
		}
	}
	n.ProxyServer = cmp.Or(server("all_proxy"), strings.Join(perScheme, ";"))
	if _, auto := env["auto_proxy"]; auto || get("auto_proxy") != "" {
		n.Unknown = "the variable auto_proxy"
	} else if n.ProxyServer == "" && get("socks_server") != "" {
		n.Unknown = "the variable SOCKS_SERVER"
	} else if n.ProxyServer != "" && desktop(env) != "" {
		n.Unknown = "proxy variables on a desktop, whose own settings Chrome may prefer"
	}
	// In no_proxy, a name stands for every host that ends in it.
	var rules []string
	for rule := range strings.FieldsFuncSeq(get("no_proxy"), func(r rune) bool { return strings.ContainsRune(",; ", r) }) {
		if !strings.ContainsAny(rule[:1], "*<[") && !strings.Contains(rule, "/") && strings.Trim(rule, "0123456789.:") != "" {
			rule = "*" + rule
		}
		rules = append(rules, rule)
	}
	n.Bypass = strings.Join(rules, ",")
}
