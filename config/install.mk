# `make install`, `make uninstall` and `make deb`.
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
DOCDIR ?= $(PREFIX)/share/doc/transshipd
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSCONFDIR ?= $(if $(filter /usr,$(PREFIX)),,$(PREFIX))/etc
OBJCOPY ?= objcopy

VERSION := $(shell sed -n 's/.*define TS_VERSION "\(.*\)"/\1/p' include/transship.h)
# The number rises when a program linked to an earlier release would no longer run.
SONAME := libtransship.so.0
SHARED := libtransship.so.$(VERSION)
# Outside the loader's own folders, programs that link through pkg-config remember the path.
RPATH = $(if $(filter /lib% /usr/lib%,$(LIBDIR)),, -Wl$(comma)-rpath$(comma)$${libdir})
comma := ,
HEADERS := $(wildcard include/*.h)
CONFIG_FILE = $(SYSCONFDIR)/transshipd/transshipd.conf
FILL_IN = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@LIBDIR@|$(LIBDIR)|' \
	-e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' -e 's|@LIBS@|$(LIBRARY_LIBS)|' \
	-e 's|@RPATH@|$(RPATH)|' \
	-e 's|/usr/bin/transshipd|$(BINDIR)/transshipd|' \
	-e 's|/etc/transshipd/transshipd.conf|$(CONFIG_FILE)|'
# Installs standard input.
INSTALL_TEXT := install -D -m 644 /dev/stdin

# The library as it is installed: one object, in which only the headers' functions stay global.
$(BUILD)/public/transship.o: $(LIBRARY_OBJECTS) $(HEADERS)
	@mkdir -p $(@D)
	grep -oh 'ts_[a-z0-9_]*(' $(HEADERS) | tr -d '(' > $(@D)/symbols
	$(CC) -r -nostdlib $(LIBRARY_OBJECTS) -o $@
	$(OBJCOPY) --keep-global-symbols=$(@D)/symbols $@

$(BUILD)/public/libtransship.a: $(BUILD)/public/transship.o
	$(AR) rcs $@ $<

$(BUILD)/public/$(SHARED): $(BUILD)/public/transship.o
	$(LINK) -shared -Wl,-soname,$(SONAME) $< $(LIBRARY_LIBS) -o $@

.PHONY: install uninstall deb
all: $(BUILD)/public/libtransship.a $(BUILD)/public/$(SHARED)
install: all
	install -D -m 755 -t "$(DESTDIR)$(BINDIR)" $(BUILD)/transshipd
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(BUILD)/public/libtransship.a \
		$(BUILD)/public/$(SHARED)
	ln -sf $(SHARED) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libtransship.so"
	install -D -m 644 -t "$(DESTDIR)$(INCLUDEDIR)" $(HEADERS)
	install -D -m 644 -t "$(DESTDIR)$(DOCDIR)/docs" $(wildcard docs/*.*)
	install -D -m 644 -t "$(DESTDIR)$(DOCDIR)/docs/examples" $(wildcard docs/examples/*.*)
	install -D -m 644 -t "$(DESTDIR)$(DOCDIR)" $(wildcard README.md) config/transshipd.conf
	$(FILL_IN) config/transship.pc.in | $(INSTALL_TEXT) "$(DESTDIR)$(LIBDIR)/pkgconfig/transship.pc"
	$(FILL_IN) config/transshipd.service | $(INSTALL_TEXT) "$(DESTDIR)$(UNITDIR)/transshipd.service"
	$(BUILD)/transshipd settings man | \
		$(FILL_IN) -e '/^@SETTINGS@$$/{r /dev/stdin' -e 'd}' config/transshipd.1.in | \
		$(INSTALL_TEXT) "$(DESTDIR)$(MANDIR)/man1/transshipd.1"
	test -e "$(DESTDIR)$(CONFIG_FILE)" || \
		install -D -m 644 config/transshipd.conf "$(DESTDIR)$(CONFIG_FILE)"

# The config file stays: it may have been edited.
uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/transshipd" \
		$(patsubst %,"$(DESTDIR)$(LIBDIR)/%",libtransship.a libtransship.so $(SONAME) $(SHARED)) \
		"$(DESTDIR)$(LIBDIR)/pkgconfig/transship.pc" "$(DESTDIR)$(UNITDIR)/transshipd.service" \
		"$(DESTDIR)$(MANDIR)/man1/transshipd.1" $(HEADERS:include/%="$(DESTDIR)$(INCLUDEDIR)/%")
	rm -rf "$(DESTDIR)$(DOCDIR)"

DEB_ROOT = $(BUILD)/deb/debian/transshipd
deb:
	@$(NEED) build dpkg-dev
	@$(MAKE) -s $(IN_PARALLEL) all
	rm -rf $(BUILD)/deb
	umask 022 && $(MAKE) -s install DESTDIR=$(DEB_ROOT) PREFIX=/usr UNITDIR=/lib/systemd/system
	strip $(DEB_ROOT)/usr/bin/transshipd
	strip --strip-unneeded $(DEB_ROOT)/usr/lib/$(SHARED)
	strip --strip-debug $(DEB_ROOT)/usr/lib/libtransship.a
	gzip -9n $(DEB_ROOT)/usr/share/man/man1/transshipd.1
	install -D -m 644 -t $(BUILD)/deb/debian config/debian/control
	$(FILL_IN) -e "s|@DATE@|$$(date -R)|" config/debian/changelog.in > $(BUILD)/deb/debian/changelog
	umask 022 && install -D -m 755 -t $(DEB_ROOT)/DEBIAN config/debian/postinst config/debian/prerm
	echo /etc/transshipd/transshipd.conf | $(INSTALL_TEXT) $(DEB_ROOT)/DEBIAN/conffiles
	echo activate-noawait ldconfig | $(INSTALL_TEXT) $(DEB_ROOT)/DEBIAN/triggers
	echo '$(subst .so., ,$(SONAME)) transshipd (>= $(VERSION))' | \
		$(INSTALL_TEXT) $(DEB_ROOT)/DEBIAN/shlibs
	cd $(BUILD)/deb && dpkg-shlibdeps debian/transshipd/usr/bin/transshipd \
		debian/transshipd/usr/lib/$(SHARED) && dpkg-gencontrol -Pdebian/transshipd
	dpkg-deb --root-owner-group --build $(DEB_ROOT) $(BUILD)
