import {
  Column,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  type Relation,
} from 'typeorm';
import { databaseKind } from '../data/database.js';

/** The SQLite script writes `TrackId`, and the PostgreSQL one `track_id`. */
export function named(name: string): string {
  return databaseKind === 'postgres' ? name.replace(/(?<=[a-z])[A-Z]/g, '_$&').toLowerCase() : name;
}

const column = (name: string) => ({ name: named(name) });
const money = { type: 'decimal', precision: 10, scale: 2 } as const;

@Entity(named('Artist'))
export class Artist {
  @PrimaryGeneratedColumn(column('ArtistId')) artistId: number;
  @Column(column('Name')) name: string;
}

@Entity(named('Genre'))
export class Genre {
  @PrimaryGeneratedColumn(column('GenreId')) genreId: number;
  @Column(column('Name')) name: string;
}

@Entity(named('Album'))
export class Album {
  @PrimaryGeneratedColumn(column('AlbumId')) albumId: number;
  @Column(column('Title')) title: string;
  @ManyToOne(() => Artist, { nullable: false }) @JoinColumn(column('ArtistId')) artist: Artist;
  @OneToMany(() => Track, (track) => track.album) tracks: Track[];
}

@Entity(named('Track'))
export class Track {
  @PrimaryGeneratedColumn(column('TrackId')) trackId: number;
  @Column(column('Name')) name: string;
  @Column('varchar', { ...column('Composer'), nullable: true }) composer: string | null;
  @Column({ ...column('UnitPrice'), ...money }) unitPrice: number;
  @ManyToOne(() => Album, (album) => album.tracks)
  @JoinColumn(column('AlbumId'))
  album: Relation<Album>;
  @ManyToOne(() => Genre) @JoinColumn(column('GenreId')) genre: Genre;
}

@Entity(named('Invoice'))
export class Invoice {
  @PrimaryGeneratedColumn(column('InvoiceId')) invoiceId: number;
  @Column({ ...column('Total'), ...money }) total: number;
  @OneToMany(() => InvoiceLine, (line) => line.invoice) lines: InvoiceLine[];
}

@Entity(named('InvoiceLine'))
export class InvoiceLine {
  @PrimaryGeneratedColumn(column('InvoiceLineId')) invoiceLineId: number;
  @Column({ ...column('UnitPrice'), ...money }) unitPrice: number;
  @Column(column('Quantity')) quantity: number;
  @ManyToOne(() => Invoice, (invoice) => invoice.lines, { nullable: false })
  @JoinColumn(column('InvoiceId'))
  invoice: Relation<Invoice>;
  @ManyToOne(() => Track, { nullable: false }) @JoinColumn(column('TrackId')) track: Track;
}

@Entity(named('Employee'))
export class Employee {
  @PrimaryGeneratedColumn(column('EmployeeId')) employeeId: number;
  @Column(column('LastName')) lastName: string;
  @Column(column('FirstName')) firstName: string;
  @ManyToOne(() => Employee) @JoinColumn(column('ReportsTo')) manager: Employee | null;
}

export const entities = [Artist, Genre, Album, Track, Invoice, InvoiceLine, Employee];
