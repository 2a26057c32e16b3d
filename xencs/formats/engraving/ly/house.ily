% The style of the score and the parts. book.py sets the names in camel case that are not set here.

\pointAndClickOff
#(set-global-staff-size staffPoints)

% Text keeps its size on paper, however small the staves are.
#(define text-size (magnification->font-size (/ (max 19 (* 19 (sqrt (/ paperWidth 250)))) staffPoints)))

#(define-markup-command (cents layout props text) (markup?)
   (interpret-markup layout props (markup #:fontsize -3 text)))
#(define-markup-command (letter layout props text) (markup?)
   (interpret-markup layout props (markup #:box #:bold text)))
#(define-markup-command (words layout props text) (string?)
   (interpret-markup layout props
     #{ \markup \italic \override #'(line-width . 50) \override #'(baseline-skip . 2.2)
          \wordwrap #(string-split text #\space) #}))
#(define-markup-command (staffName layout props lines) (markup-list?)
   (interpret-markup layout props
     #{ \markup { \override #'(baseline-skip . 2.4) \right-column #lines \hspace #1.5 } #}))
#(define-markup-command (drumCell layout props music name) (markup? string?)
   (interpret-markup layout props
     #{ \markup \pad-around #(max 1 (magstep text-size))
          \override #`(baseline-skip . ,(+ 4 (* 2.5 (max 1 (magstep text-size)))))
          \center-column { #music \fontsize #(- text-size 1) #name } #}))
#(define-markup-command (signRow layout props music meaning) (markup? string?)
   (interpret-markup layout props
     #{ \markup { \vcenter \pad-to-box #'(0 . 22) #'(-3 . 3) #music
          \vcenter \fontsize #(- text-size 1)
          \override #`(line-width . ,(- (ly:output-def-lookup layout 'line-width) 26))
          \wordwrap #(string-split meaning #\space) } #}))
#(define-markup-command (paragraph layout props words) (markup-list?)
   (interpret-markup layout props
     #{ \markup \fontsize #(- text-size 1) \override #`(baseline-skip . ,(* 2.6 (magstep text-size)))
          \wordwrap #words #}))

% How wide the widest line is, as a share of the room that there is. LilyPond itself warns of height.
#(define (report-width paper pages)
   (define (right-edge line) (cdr (ly:stencil-extent (ly:prob-property line 'stencil) X)))
   (define lines (append-map (lambda (page) (ly:prob-property page 'lines)) pages))
   (format (current-error-port) "\nwidest line: ~,3f\n"
           (/ (- (apply max (map right-edge lines)) (/ 0.4 (ly:output-def-lookup paper 'output-scale)))
              (ly:output-def-lookup paper 'line-width))))

% LilyPond takes no notice of the brackets round a goal, which a glissando must not enter.
#(define (is-goal head) (and (ly:grob? head) (assq 'goal (ly:grob-property head 'details))))
#(define (glissando-end grob)
   (let ((end (ly:line-spanner::calc-right-bound-info grob)))
     (if (is-goal (ly:spanner-bound grob RIGHT)) (acons 'X (- (assq-ref end 'X) 0.65) end) end)))
#(define (glissando-length grob)
   (let ((head (ly:spanner-bound grob RIGHT)))
     (+ 4 (if (is-goal head) 0.5 0) (if (ly:grob-object head 'accidental-grob #f) 0.7 0))))

% Between heads at one height, a glissando slants the way it goes. A staff's line would hide it.
#(define (glissando-slant grob)
   (define (pitch side)
     (ly:event-property (event-cause (ly:spanner-bound (ly:grob-original grob) side)) 'pitch))
   (let ((from (pitch LEFT)) (to (pitch RIGHT)))
     (if (= (ly:pitch-steps from) (ly:pitch-steps to))
         (* 0.6 (sign (- (ly:pitch-alteration to) (ly:pitch-alteration from))))
         0)))

% Where the next head is too near, LilyPond would draw the line backwards.
#(define (line-if-room grob)
   (let ((ends (duration-line::calc grob)))
     (and (< (assq-ref ends 'x-start) (assq-ref ends 'x-end)) (duration-line::print grob))))

pageNumber = \markup { – \fromproperty #'page:page-number-string – }

\header { tagline = ##f pdftitle = \theTitle pdfauthor = \theComposer }

\paper {
  #(set-paper-size `(cons (* ,paperWidth mm) (* ,paperHeight mm)))
  top-margin = \pageMargin
  bottom-margin = \pageMargin
  left-margin = \pageMargin
  right-margin = #(+ pageMargin 0.5)
  indent = \firstIndent
  short-indent = \laterIndent
  ragged-last = \endsInSpaceTime
  ragged-last-bottom = ##t
  last-bottom-spacing.stretchability = 120
  page-breaking = #(if plansTurns ly:page-turn-breaking ly:optimal-breaking)
  system-system-spacing = #`((basic-distance . 13) (padding . ,(if isPart 1.8 4)) (stretchability . 60))
  % Pages are planned from estimates, which leave out much that stands above and below the staves.
  page-breaking-system-system-spacing.padding = \spareRoom
  markup-system-spacing.padding = 3
  markup-markup-spacing = #`((padding . ,(* 0.9 (magstep text-size))))
  top-system-spacing.padding = 2
  top-markup-spacing.padding = 1
  bookTitleMarkup = \markup \fontsize #text-size \column {
    \fill-line { \bold \fontsize #4 \wordwrap #(string-split theTitle #\space) }
    \vspace #0.5
    \fill-line { \bold \large \thePlayer \theComposer }
    \vspace #0.3
  }
  oddHeaderMarkup = \markup \unless \on-first-page \fontsize #(- text-size 1)
    \fill-line { \null \italic \thePlayer \pageNumber }
  evenHeaderMarkup = \markup \fontsize #(- text-size 1)
    \fill-line { \pageNumber \italic \thePlayer \null }
  oddFooterMarkup = ##f
  page-post-process = #report-width
}

metal = \tweak style #'cross \etc
wood = \tweak style #'triangle \etc
bell = \tweak style #'harmonic-mixed \tweak font-size #-2.3 \etc
gong = \tweak style #'xcircle \etc
% The brackets take no room by themselves, and would touch a flag.
goal = #(define-music-function (note) (ly:music?)
  #{ \once \override NoteHead.extra-spacing-width = #'(-1 . 1.2)
     \once \override NoteHead.extra-spacing-height = #'(-1.5 . 1.5)
     \once \override Dots.extra-spacing-width = #'(0 . 1.2)
     \once \override Accidental.extra-spacing-width = #'(-1.1 . 0)
     \once \override Stem.details.lengths = #'(4.3 4.3 4.6 5.4 6.2 7)
     \tweak NoteHead.details.goal ##t
     \tweak NoteHead.font-size #-2 \tweak Parentheses.font-size #-1 \parenthesize #note #})
headless = \tweak NoteHead.transparent ##t \tweak NoteHead.no-ledgers ##t \etc
onTheWay = #(define-music-function (note) (ly:music?)
  #{ \once \override NoteColumn.glissando-skip = ##t
     \once \override Dots.whiteout = 2 \once \override Dots.layer = -1 \headless #note #})
stemless = #(define-music-function (note) (ly:music?)
  #{ \once \hide Stem \once \omit Flag \once \omit Dots
     \once \override NoteHead.duration-log = 2 #note #})
aside = \once \override NoteColumn.force-hshift = 2.3
% An unseen line of so many staff spaces, which ends at \stopTextSpan.
apart = #(define-event-function (spaces) (number?)
  #{ \tweak minimum-length #spaces \startTextSpan #})
clear = \tweak outside-staff-priority #0 \tweak bracket-visibility ##t \tweak minimum-length #4
  \tweak springs-and-rods #ly:spanner::set-spacing-rods \etc
% The strokes must clear the head's accidental.
trembling = \once \override Stem.details.lengths = #'(4.6 5.6 5.4 5.4 6.2 7)
restClear = \once \override MultiMeasureRest.outside-staff-priority = 0
wide = \once \override MultiMeasureRest.minimum-length = 24
lineEnd = { \once \hide Rest \once \omit Dots }
drumPlaces = { \set Staff.middleCClefPosition = -6 \set Staff.middleCPosition = -6 }
drumClef = { \clef percussion \drumPlaces }
spaceTime = #(define-music-function (steps) (integer?)
  #{ \newSpacingSection
     \set Score.proportionalNotationDuration = #(ly:make-moment 1 steps)
     \override Score.SpacingSpanner.uniform-stretching = ##t #})
measured = {
  \newSpacingSection
  \unset Score.proportionalNotationDuration
  \revert Score.SpacingSpanner.uniform-stretching
}
tick = \bar "'"
mayBreak = { \allowBreak \once \override Score.NonMusicalPaperColumn.line-break-penalty = 1000 }
mayTurn = #(define-music-function (penalty) (number?)
  (make-music 'PageTurnEvent 'break-permission 'allow 'break-penalty penalty))

oneLine = \with {
  \override StaffSymbol.line-count = 1
  \override BarLine.bar-extent = #'(-1 . 1)
  \override TextScript.staff-padding = 1.4
  \omit TimeSignature
  \omit Clef
}
alwaysShown = \with { keepAliveInterfaces = #'(multi-measure-rest-interface rhythmic-grob-interface) }
whenNeeded = \with {
  \RemoveAllEmptyStaves
  \override VerticalAxisGroup.remove-layer = ##f
  keepAliveInterfaces = #'(note-head-interface piano-pedal-interface)
}
inTheKey = \with { \omit TimeSignature \omit Clef \override Glissando.minimum-length = 9 }

\layout {
  % Dynamics and words need no notes of their own, and LilyPond is quicker without what notes need.
  \context {
    \type Engraver_group
    \name Signs
    \alias Voice
    \consists Dynamic_engraver
    \consists Dynamic_align_engraver
    \consists Text_engraver
    \consists Text_spanner_engraver
    \override TextSpanner.stencil = ##f
    \override TextSpanner.springs-and-rods = #ly:spanner::set-spacing-rods
    \override TextSpanner.minimum-length-after-break = 0
    \consists Font_size_engraver
  }
  \context {
    \Score
    skipBars = ##t
    autoBeaming = ##f
    autoAccidentals = #'()
    extraNatural = ##f
    pedalSustainStyle = #'bracket
    keepAliveInterfaces = #'(note-head-interface dynamic-interface text-script-interface)
    \numericTimeSignature
    \override BarNumber.self-alignment-X = #LEFT
    \override BarNumber.padding = #(if isPart 1 3)
    \override BarNumber.font-shape = #'italic
    \override MultiMeasureRest.expand-limit = 1
    % Rests are moved up and down after the spacing is done.
    \override Rest.extra-spacing-height = #'(-5 . 5)
    \override Rest.extra-spacing-width = #'(-0.35 . 0.35)
    \override Stem.beamlet-max-length-proportion = #'(0.4 . 0.4)
    \override Slur.details.accidental-collision = 200
    \override Slur.details.extra-encompass-free-distance = 0.5
    \override OttavaBracket.outside-staff-padding = 0.7
    \override OttavaBracket.padding = 0.9
    \override TupletBracket.padding = 1.4
    \override TupletBracket.outside-staff-padding = 0.2
    \override TupletBracket.bracket-visibility = #'if-no-beam
    \override DynamicText.extra-spacing-width = #'(-1.05 . 1)
    \override DynamicText.extra-spacing-height = #'(-30 . 0)
    \override DynamicLineSpanner.outside-staff-horizontal-padding = 0.5
    \override TextScript.outside-staff-horizontal-padding = 0.6
    \override StaffGrouper.staff-staff-spacing.padding = 1.6
    \override StaffGrouper.staffgroup-staff-spacing.padding = 2.5
    \override SpacingSpanner.shortest-duration-space = 2.4
    \override DynamicLineSpanner.staff-padding = 2
    % A flag must clear its own head, and a second beside it.
    \override Stem.details.stem-shorten = #'(0)
    \override Stem.details.lengths = #'(3.5 3.9 4.3 4.8 5.6 6.4)
    \override Hairpin.endpoint-alignments = #`(,LEFT . ,LEFT)
    \override Hairpin.minimum-length = 7.5
    \override Hairpin.minimum-length-after-break = 4
    \override DynamicTextSpanner.font-size = 0
    \override DynamicTextSpanner.style = #'none
    % Ties, slurs and lines are broken where they pass a metre or a clef.
    \override Clef.extra-spacing-width = #'(-0.8 . 0.1)
    \override Clef.whiteout = 2
    \override Clef.layer = -1
    \override Slur.layer = -2
    \override DurationLine.layer = -2
    \override TimeSignature.whiteout = 2
    \override TimeSignature.layer = -1
    \override Tie.layer = -2
    \override Glissando.layer = -2
    \override Glissando.breakable = ##t
    \override Glissando.after-line-breaking = ##t
    \override Glissando.minimum-length = #glissando-length
    \override Glissando.right-bound-info = #glissando-end
    \override Glissando.extra-dy = #glissando-slant
    \override Glissando.springs-and-rods = #ly:spanner::set-spacing-rods
    \override Glissando.thickness = 1.6
    \override Glissando.bound-details.left.padding = 0.2
    \override Glissando.bound-details.right.padding = 0.2
    \override DurationLine.stencil = #line-if-room
    \override DurationLine.thickness = 3.5
    \override DurationLine.minimum-length = 0
    \override InstrumentName.self-alignment-X = #RIGHT
    \override MetronomeMark.outside-staff-horizontal-padding = 3
    \override MetronomeMark.font-size = #(max 0 (/ text-size 2))
    \override RehearsalMark.font-size = #(+ 2 (max 0 (/ text-size 2)))
  }
  \context {
    \Staff
    \accepts Signs
    \RemoveEmptyStaves
    % "15ma" would reach over the next note.
    ottavationMarkups = #ottavation-numbers
    \override VerticalAxisGroup.default-staff-staff-spacing.padding = 1.6
  }
  % Bar lines between the staves would run through words and dynamics.
  \context { \StaffGroup \remove Span_bar_engraver }
  \context { \PianoStaff \remove Span_bar_engraver }
  \context {
    \Voice
    \consists Duration_line_engraver
    \remove Forbid_line_break_engraver
  }
}

keyLayout = \layout {
  indent = 0
  ragged-right = ##t
  \context { \Score \omit SystemStartBar \override SpacingSpanner.shortest-duration-space = 3.5 }
}
